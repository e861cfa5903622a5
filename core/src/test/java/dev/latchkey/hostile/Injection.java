package dev.latchkey.hostile;

import dev.latchkey.testing.Agent;
import java.util.List;
import java.util.stream.Stream;

/** One error, thrown at the n-th point that one operation of one thread passes. */
final class Injection {
    enum Kind {
        STACK,
        HEAP
    }

    private final Kind kind;
    private int pointsLeft;
    private boolean reserved;
    private boolean onlyDeeper;
    private long deepest;
    private Runnable whenWaiting;
    private boolean onlyAsleep;
    private String site;
    private Error error;

    Injection(Kind kind, int n) {
        this.kind = kind;
        this.pointsLeft = n;
    }

    /**
     * Overflows only where the operation has more frames than it had before. This is for a form that releases in a
     * finally block of its own, which no code can protect from an overflow at its first call.
     */
    void onlyAtNewDepths() {
        onlyDeeper = true;
    }

    /** Runs {@code action} once, when the operation first sleeps or, unless {@code onlyAsleep}, spins. */
    void whenWaiting(boolean onlyAsleep, Runnable action) {
        this.onlyAsleep = onlyAsleep;
        whenWaiting = action;
    }

    /** Runs one public operation, and returns false if it threw the injected error. */
    boolean survives(Agent.Step operation) {
        Faults.inject(this);
        try {
            operation.run();
            return true;
        } catch (Throwable t) {
            if (t != error) {
                throw new AssertionError("It threw " + t, t);
            }
            return false;
        } finally {
            Faults.stopInjecting();
        }
    }

    /** Where the error was thrown, or null if the operation had too few points. */
    String site() {
        return site;
    }

    boolean hitAnAllocation() {
        return kind == Kind.HEAP && site != null;
    }

    void reserved() {
        reserved = true;
    }

    void waits(boolean asleep) {
        Runnable action = whenWaiting;
        if (action != null && (asleep || !onlyAsleep)) {
            whenWaiting = null;
            action.run();
        }
    }

    void stackPoint(String at, int newFrames) {
        if (kind != Kind.STACK || reserved || site != null) {
            return;
        }
        if (onlyDeeper) {
            long depth = StackWalker.getInstance().walk(Stream::count) + newFrames;
            if (depth <= deepest) {
                return;
            }
            deepest = depth;
        }
        count(at);
    }

    void heapPoint(String at) {
        if (kind == Kind.HEAP && site == null) {
            count(at);
        }
    }

    private void count(String at) {
        if (--pointsLeft > 0) {
            return;
        }
        Error made = kind == Kind.STACK ? new StackOverflowError("injected") : new OutOfMemoryError("injected");
        List<StackTraceElement> frames = List.of(made.getStackTrace());
        // A failed initializer would spoil every later trial. FirstUseTest covers those.
        if (frames.stream().noneMatch(frame -> frame.getMethodName().equals("<clinit>"))) {
            site = at
                    + frames.stream()
                            .filter(frame -> frame.getClassName().matches("dev\\.latchkey\\.(?!hostile|testing).*"))
                            .limit(4)
                            .map(frame -> frame.getFileName() + ":" + frame.getLineNumber())
                            .toList();
            error = made;
            throw made;
        }
    }
}
