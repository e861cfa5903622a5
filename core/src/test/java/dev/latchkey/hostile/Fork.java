package dev.latchkey.hostile;

import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.Jvm;
import java.net.URL;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Starts the programs of this package, each in a JVM of its own, and has what they share. */
final class Fork {
    /** Shorter than the JVM's own limit, so that a program can say where it hangs. */
    private static final String LIMIT = "-Dtest.limitMillis=" + ConcurrentTest.LIMIT.toMillis() / 2;

    private Fork() {}

    /** Asserts that {@code program} ends well, and returns its output. */
    static String plain(Class<?> program, List<String> flags, String... arguments) throws Exception {
        List<String> all = new ArrayList<>(List.of(LIMIT, "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
        all.addAll(flags);
        return Jvm.run(program, all, arguments).succeeded().output();
    }

    /** The same, with {@link Faults} woven into the library. */
    static String instrumented(Class<?> program, List<String> flags, String... arguments) throws Exception {
        return plain(
                Instrumenter.class,
                flags,
                Stream.concat(Stream.of(program.getName()), Stream.of(arguments))
                        .toArray(String[]::new));
    }

    static URL location(Class<?> type) {
        return type.getProtectionDomain().getCodeSource().getLocation();
    }

    /** Waits without parking, which would use up a permit that the library has been given. */
    @SuppressWarnings("ThreadPriorityCheck")
    static void spinUntil(BooleanSupplier condition) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - start > ConcurrentTest.LIMIT.toNanos()) {
                throw new AssertionError("The condition never came true");
            }
            Thread.yield();
        }
    }

    /** Runs {@code step}, and adds {@code name} to what it throws. */
    static void named(String name, Agent.Step step) {
        try {
            step.run();
        } catch (Exception | AssertionError e) {
            throw new AssertionError(name, e);
        }
    }
}
