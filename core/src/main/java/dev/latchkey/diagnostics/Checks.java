package dev.latchkey.diagnostics;

import dev.latchkey.internal.jvm.Settings;

/**
 * The switch for checks that are too costly for production.
 *
 * <p>It is read once, when the library is first used, so that checks which are off compile away. Set it with {@code
 * -Dlatchkey.checks=true} or {@code false}. By default it is on when assertions are ({@code -ea}), as they are under
 * Surefire and Gradle. Any other value fails that first use. Owner checks do not depend on it.
 *
 * <pre>{@code
 * if (Checks.enabled()) {
 *     System.err.println("Latchkey checks are on; timings will not be representative");
 * }
 * }</pre>
 */
public final class Checks {
    private Checks() {}

    /** Returns whether checks are on in this JVM. */
    public static boolean enabled() {
        return Settings.CHECKS;
    }
}
