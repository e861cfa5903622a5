package dev.latchkey.internal.jvm;

import java.lang.invoke.MethodHandles.Lookup;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Initializes classes in the middle of a program's work, where the stack or the heap may be nearly full. */
public final class LateClasses implements Runnable {
    /*
     * An initializer that fails leaves its class unusable for the life of the JVM. So none begins until there is known
     * to be room for all of them. That takes more stack than some threads ever have, so a thread that is short of it
     * borrows another's.
     */

    /** More than the initializers of the whole engine allocate. */
    private static final int HEAP_BYTES = 1 << 18;

    private static final int STACK_BYTES = 1 << 20;

    /** Bounded, since the caller may hold a class loader's lock that the other thread needs. */
    private static final long LONGEST_JOIN_MILLIS = 10_000;

    private static final Map<Class<?>, Boolean> DONE = new ConcurrentHashMap<>();

    private final Lookup lookup;
    private final Class<?>[] classes;

    private LateClasses(Lookup lookup, Class<?>[] classes) {
        this.lookup = lookup;
        this.classes = classes;
    }

    /** If it throws, it can be called again. The first class stands for the list, which is gone through only once. */
    public static void initialize(Lookup lookup, Class<?>... classes) {
        if (DONE.containsKey(classes[0])) {
            return;
        }
        Arrays.fill(new byte[HEAP_BYTES], 0, 1, (byte) 1); // The heap has that much room again at once.
        try {
            StackRoom.reserveForInitializers();
        } catch (StackOverflowError shortOfStack) {
            runElsewhere(new LateClasses(lookup, classes));
            if (DONE.containsKey(classes[0])) {
                return;
            }
            throw shortOfStack;
        }
        new LateClasses(lookup, classes).run();
    }

    private static void runElsewhere(Runnable work) {
        StackRoom.reserve();
        Thread helper = new Thread(null, work, "latchkey-classes", STACK_BYTES, false);
        helper.setDaemon(true);
        helper.start();
        boolean interrupted = false;
        while (true) {
            try {
                helper.join(LONGEST_JOIN_MILLIS);
                break;
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Interrupts.restore();
        }
    }

    @Override
    public void run() {
        Handles.initialize(lookup, classes);
        DONE.put(classes[0], true);
    }
}
