/** Lets Jackson 2 write and read a {@code Mutex} or an {@code RwLock}. */
@SuppressWarnings("module") // The digit names the Jackson, and is no version of this module.
module dev.latchkey.jackson2 {
    requires static org.jspecify;
    requires static com.google.errorprone.annotations;
    requires transitive com.fasterxml.jackson.databind;
    requires dev.latchkey;

    exports dev.latchkey.jackson2;

    provides com.fasterxml.jackson.databind.Module with
            dev.latchkey.jackson2.LatchkeyModule;
}
