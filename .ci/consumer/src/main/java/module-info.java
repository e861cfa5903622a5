module app {
    requires dev.latchkey;
}
