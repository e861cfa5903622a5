package dev.latchkey.internal.jvm;

/** Keeps a stack overflow out of the middle of a wait. */
public final class StackRoom {
    /**
     * Frames that {@link #reserve} descends. Compiled, they take some 4.5 KB, which has to cover leaving the queue in
     * the interpreter, where one VarHandle call is five frames deep.
     */
    private static final int RESERVED_FRAMES = 64;

    private StackRoom() {}

    /**
     * Overflows the stack now if it is nearly full. Callers run this before their first change to shared state, so
     * that they do not overflow halfway through and leave a waiter in a queue that nobody will take out.
     */
    public static void reserve() {
        descend(RESERVED_FRAMES, 1, 2, 3, 4, 5, 6, 7);
    }

    /** The same, for a quarter of that, where every call has to pay for it. */
    public static void reserveForAFewCalls() {
        descend(RESERVED_FRAMES / 4, 1, 2, 3, 4, 5, 6, 7);
    }

    /** The same, for 70 KB: room to load and initialize classes. */
    static void reserveForInitializers() {
        descend(16 * RESERVED_FRAMES, 1, 2, 3, 4, 5, 6, 7);
    }

    /** The values are live across the call, so that the JIT cannot make the frames small. */
    private static long descend(int frames, long a, long b, long c, long d, long e, long f, long g) {
        if (frames == 0) {
            return a;
        }
        long below = descend(frames - 1, b + 1, c + 1, d + 1, e + 1, f + 1, g + 1, a + 1);
        return ((((((below ^ a) + b) ^ c) + d) ^ e) + f) ^ g;
    }
}
