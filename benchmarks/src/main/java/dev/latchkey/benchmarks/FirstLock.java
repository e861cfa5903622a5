package dev.latchkey.benchmarks;

import dev.latchkey.Mutex;
import dev.latchkey.locks.ReentrantParkingLock;
import java.lang.management.ClassLoadingMXBean;
import java.lang.management.ManagementFactory;

/**
 * Prints how many classes a JVM's first uncontended lock loads. It is apart from {@link Probes}, to load none sooner.
 */
public final class FirstLock {
    private FirstLock() {}

    @SuppressWarnings("LockNotBeforeTry")
    public static void main(String[] args) {
        ClassLoadingMXBean classes = ManagementFactory.getClassLoadingMXBean();
        long before = classes.getTotalLoadedClassCount();
        if (args[1].equals("Mutex")) {
            try (var guard = Mutex.of("first").lock()) {
                guard.set("second");
            }
        } else {
            ReentrantParkingLock lock = new ReentrantParkingLock();
            lock.lock();
            lock.unlock();
        }
        System.out.println(classes.getTotalLoadedClassCount() - before);
    }
}
