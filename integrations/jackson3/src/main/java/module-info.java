/** Lets Jackson 3 write and read a {@code Mutex} or an {@code RwLock}. */
@SuppressWarnings("module") // The digit names the Jackson, and is no version of this module.
module dev.latchkey.jackson3 {
    requires static org.jspecify;
    requires static com.google.errorprone.annotations;
    requires transitive tools.jackson.databind;
    requires dev.latchkey;

    exports dev.latchkey.jackson3;

    provides tools.jackson.databind.JacksonModule with
            dev.latchkey.jackson3.LatchkeyModule;
}
