package dev.latchkey.benchmarks.paired;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;

/**
 * CPU time and allocation. They are read from the JVM's threads, since the process's own CPU clock ticks only every 10
 * ms. So they leave out the collector and the JIT.
 */
record Usage(long cpuNanos, long bytes) {
    static final Usage NONE = new Usage(0, 0);

    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    /** What the calling thread has used so far. A virtual one counts under its carriers. */
    static Usage ofThisThread() {
        return new Usage(
                Math.max(THREADS.getCurrentThreadCpuTime(), 0), Math.max(THREADS.getCurrentThreadAllocatedBytes(), 0));
    }

    /** What the platform threads that are alive have used so far, such as carriers and the library's own. */
    static Usage ofLiveThreads() {
        long[] ids = THREADS.getAllThreadIds();
        return new Usage(sum(THREADS.getThreadCpuTime(ids)), sum(THREADS.getThreadAllocatedBytes(ids)));
    }

    private static long sum(long[] figures) {
        return Arrays.stream(figures).filter(figure -> figure > 0).sum();
    }

    Usage plus(Usage other) {
        return new Usage(cpuNanos + other.cpuNanos, bytes + other.bytes);
    }

    /** A thread that has ended meanwhile takes its whole share with it, which must not make this negative. */
    Usage since(Usage earlier) {
        return new Usage(Math.max(cpuNanos - earlier.cpuNanos, 0), Math.max(bytes - earlier.bytes, 0));
    }
}
