package dev.latchkey.agent.internal.log;

import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.AtomicInteger;

/** The places whose locks were swapped, and what was left alone. */
public final class Findings {
    /** A program may generate classes without end. */
    private static final int MOST_LISTED = 1_000;

    private final Listing swapped = new Listing();
    private final Listing leftAlone = new Listing();

    public void swapped(String place) {
        swapped.add(place);
    }

    /** Also says so at once, the first time. */
    public void leftAlone(String what, String reason) {
        String entry = what + ": " + reason;
        if (leftAlone.add(entry)) {
            Log.say("left alone " + entry);
        }
    }

    public String summary() {
        return swapped.entries.isEmpty()
                ? "swapped no lock; include= has to cover a class that makes a ReentrantLock or a ReentrantReadWriteLock"
                        + (leftAlone.entries.isEmpty() ? "" : ", and that was not left alone above")
                : "swapped the locks made at " + swapped.count() + (swapped.size.get() == 1 ? " place" : " places");
    }

    /** Both lists, one entry a line. */
    @Override
    public String toString() {
        return swapped.under("Swapped") + "\n" + leftAlone.under("Left alone");
    }

    private static final class Listing {
        final Set<String> entries = new ConcurrentSkipListSet<>();
        final AtomicInteger size = new AtomicInteger();

        boolean add(String entry) {
            boolean added = size.get() < MOST_LISTED && entries.add(entry);
            if (added) {
                size.incrementAndGet();
            }
            return added;
        }

        String count() {
            return size + (size.get() < MOST_LISTED ? "" : " or more");
        }

        String under(String heading) {
            StringBuilder text = new StringBuilder(heading + ": " + count() + "\n");
            entries.forEach(entry -> text.append("  ").append(entry).append('\n'));
            return text.toString();
        }
    }
}
