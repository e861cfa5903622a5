package dev.latchkey.internal.queue;

import java.util.List;
import java.util.stream.Stream;

/**
 * Takes the place of the library's class of this name in the model checks, and gives the answer that a check sets. By
 * default that is not to spin, since spinning makes the schedules that reach a sleep rarer.
 */
public final class ContentionPolicy {
    @SuppressWarnings("NonFinalStaticField")
    private static Tactic answer = Tactic.SLEEPY;

    public static List<String> answers() {
        return Stream.of(Tactic.values()).map(Tactic::name).toList();
    }

    public static void answer(String tactic) {
        answer = Tactic.valueOf(tactic);
    }

    public static void reset() {
        answer = Tactic.SLEEPY;
    }

    Tactic current() {
        return answer;
    }

    Tactic update(Lockable lock, long nowNanos) {
        return answer;
    }

    Tactic withLockReserved() {
        return answer;
    }
}
