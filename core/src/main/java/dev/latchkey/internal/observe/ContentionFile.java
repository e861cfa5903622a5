package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Daemons;
import java.io.BufferedWriter;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.atomic.AtomicBoolean;

/** The profile of a whole run that {@code latchkey.contention} asks for. */
public final class ContentionFile {
    private static final AtomicBoolean STARTED = new AtomicBoolean();

    private ContentionFile() {}

    /** Only the first call does anything. It uses no channel, which an interrupt of the caller's would close. */
    public static void start(String file) {
        if (STARTED.getAndSet(true)) {
            return;
        }
        try {
            new FileOutputStream(file, true).close(); // What is there stays until there is something to replace it.
            SiteTable table = Profiles.start();
            try {
                Runtime.getRuntime().addShutdownHook(Daemons.create("latchkey-contention", () -> write(table, file)));
            } catch (RuntimeException | Error cannotWaitForExit) {
                Profiles.stop(table);
                throw cannotWaitForExit;
            }
        } catch (Throwable t) {
            report(file, t);
        }
    }

    private static void write(SiteTable table, String file) {
        synchronized (file.intern()) { // A JVM may have several copies of the library, which share this object.
            try (Writer out = new BufferedWriter(
                    new OutputStreamWriter(new FileOutputStream(file, !isFirstCopy(file)), StandardCharsets.UTF_8))) {
                Collapsed.write(table.rows(), out);
            } catch (IOException | RuntimeException e) {
                report(file, e);
            }
        }
    }

    /** The first copy to write replaces the file, and the others add to it. */
    private static boolean isFirstCopy(String file) {
        try {
            return System.setProperty("latchkey.internal.written:" + file, "true") == null;
        } catch (SecurityException forbidden) {
            return true;
        }
    }

    /** Not to a logger, which may need the lock that is being initialized, and is shut down at exit. */
    @SuppressWarnings("SystemOut")
    private static void report(String file, Throwable cause) {
        System.err.println("Latchkey cannot write the profile to \"" + file
                + "\", which the system property latchkey.contention names: " + cause);
    }
}
