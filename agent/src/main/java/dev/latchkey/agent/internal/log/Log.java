package dev.latchkey.agent.internal.log;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.util.HashSet;
import java.util.Set;

/** The agent's lines on standard error. */
public final class Log {
    /**
     * Not a logger, which would start before the program has set it up. Nor System.err, whose lock may be held by a
     * thread that waits for the class being rewritten.
     */
    private static final OutputStream ERR = new FileOutputStream(FileDescriptor.err);

    private static final Set<String> FAILED = new HashSet<>();

    private Log() {}

    public static void say(String text) {
        try {
            ERR.write(("latchkey-agent: " + text + System.lineSeparator()).getBytes(Charset.defaultCharset()));
        } catch (IOException closed) {
            // There is nowhere else to say it.
        }
    }

    /** Says so the first time that {@code what} fails. It throws nothing. */
    public static void failure(String what, Throwable cause) {
        try {
            String line = what + ": " + cause;
            synchronized (FAILED) {
                if (!FAILED.contains(what)) {
                    say(line);
                    FAILED.add(what); // Only now, since saying it may overflow the stack.
                }
            }
        } catch (Throwable noRoom) {
            // The program must run on.
        }
    }
}
