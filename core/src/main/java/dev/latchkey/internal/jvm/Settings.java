package dev.latchkey.internal.jvm;

import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The system properties, read once into constants that the JIT folds. */
public final class Settings {
    public static final boolean CHECKS = Boolean.parseBoolean(
            choice("latchkey.checks", String.valueOf(Settings.class.desiredAssertionStatus()), "true", "false"));

    private static final String LOCK_ORDER_MODE = choice("latchkey.lockOrder", "off", "off", "warn", "throw");

    public static final boolean LOCK_ORDER = !LOCK_ORDER_MODE.equals("off");
    public static final boolean LOCK_ORDER_THROWS = LOCK_ORDER_MODE.equals("throw");

    /** The wait that is long enough to be logged, or zero for none. */
    public static final long SLOW_WAIT_NANOS = time("latchkey.slowWait");

    public static final boolean TRACK_HOLDERS =
            Boolean.parseBoolean(choice("latchkey.trackHolders", "false", "true", "false"));

    /** Where to write the contention profile of the whole run, or null for none. */
    public static final @Nullable String CONTENTION_FILE = file("latchkey.contention");

    private Settings() {}

    private static String choice(String property, String fallback, String... allowed) {
        String given = read(property, fallback);
        String value = given.strip().toLowerCase(Locale.ROOT);
        if (!Arrays.asList(allowed).contains(value)) {
            throw refusal(property, given, String.join(", ", allowed));
        }
        return value;
    }

    private static long time(String property) {
        String given = read(property, "off");
        String value = given.strip().toLowerCase(Locale.ROOT);
        if (value.equals("off")) {
            return 0;
        }
        if (!value.matches("0*[1-9][0-9]{0,8}m?s")) {
            throw refusal(property, given, "off, or a positive whole number of ms or s, such as 500ms or 2s");
        }
        return Long.parseLong(value.replaceFirst("m?s", "")) * (value.endsWith("ms") ? 1_000_000 : 1_000_000_000);
    }

    private static @Nullable String file(String property) {
        String given = read(property, "off");
        String value = given.strip().toLowerCase(Locale.ROOT);
        if (value.isEmpty() || value.equals("true") || value.equals("false") || value.equals("on")) {
            throw refusal(property, given, "off, or the file to write, such as contention.collapsed");
        }
        return value.equals("off") ? null : given;
    }

    private static IllegalArgumentException refusal(String property, String given, String allowed) {
        return new IllegalArgumentException(
                "The system property " + property + " is \"" + given + "\"; the allowed values are " + allowed);
    }

    private static String read(String property, String fallback) {
        try {
            return System.getProperty(property, fallback);
        } catch (SecurityException forbidden) {
            return fallback;
        }
    }
}
