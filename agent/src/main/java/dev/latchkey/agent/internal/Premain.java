package dev.latchkey.agent.internal;

import java.io.File;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationTargetException;
import java.security.CodeSource;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/** Hands the jar to the boot loader, where every class can see it, and starts the agent there. */
public final class Premain {
    /*
     * The manifest's Boot-Class-Path would do the same, but only under one file name, and it would put this jar's
     * resources before the program's: a program that reads its own manifest would get ours.
     */

    private static final String OFF = "latchkey-agent: cannot start, and the program runs without it: ";

    private Premain() {}

    /** An exception out of this would abort the JVM, with a core dump. */
    @SuppressWarnings("SystemOut")
    public static void premain(@Nullable String options, Instrumentation instrumentation) {
        try {
            start(options == null ? "" : options, instrumentation);
        } catch (InvocationTargetException e) {
            System.err.println(OFF + e.getCause());
        } catch (SecurityException e) {
            System.err.println(OFF + "a security manager has to grant its jar AllPermission (" + e + ")");
        } catch (Throwable e) {
            System.err.println(OFF + e);
        }
    }

    private static void start(String options, Instrumentation instrumentation) throws Exception {
        CodeSource source = Premain.class.getProtectionDomain().getCodeSource();
        if (source != null) { // Otherwise the boot loader has it already.
            try (JarFile jar = new JarFile(new File(source.getLocation().toURI()))) {
                instrumentation.appendToBootstrapClassLoaderSearch(jar);
            }
        }
        Class.forName(Premain.class.getPackageName() + ".Startup", true, null)
                .getMethod("start", String.class, Instrumentation.class)
                .invoke(null, options, instrumentation);
    }
}
