package dev.latchkey.examples;

/** Lets an example check its own result, with or without {@code -ea}. */
final class Verify {
    private Verify() {}

    static void that(boolean holds, String expectation) {
        if (!holds) {
            throw new AssertionError("Expected that " + expectation);
        }
    }
}
