package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.ThreadIds;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/** Tells a lock's {@link Ledger} of its waits and releases. A lock has one only while it is being profiled. */
final class Charges {
    private static final AtomicIntegerFieldUpdater<Observer> WAITERS =
            AtomicIntegerFieldUpdater.newUpdater(Observer.class, "waiters");
    private static final AtomicReferenceFieldUpdater<Observer, @Nullable Ledger> LEDGER =
            AtomicReferenceFieldUpdater.newUpdater(Observer.class, Ledger.class, "ledger");

    private Charges() {}

    static void joining(Observer observer, QueuedWait wait) {
        noteWait(observer, wait);
        WAITERS.incrementAndGet(observer);
    }

    /** Makes the ledger if it is wanted. */
    static void noteWait(Observer observer, QueuedWait wait) {
        if (!Profiles.anyRunning() || observer.standsForEvent) {
            drop(observer);
            return;
        }
        long now = Scheduler.nanoTime();
        boolean leads = observer.ledger == null || observer.waiters == 0;
        try {
            if (observer.ledger == null) {
                LEDGER.compareAndSet(observer, null, new Ledger(now));
            }
        } catch (OutOfMemoryError noRoom) {
            // This wait is charged to nobody.
        }
        Ledger ledger = observer.ledger;
        if (ledger != null) {
            add(ledger, observer.waiters, now);
            if (leads) {
                ledger.endHandOver();
                ledger.blame(threadInTheWay(wait));
            }
        }
    }

    static void firstSleeps(Observer observer, QueuedWait wait) {
        Ledger ledger = observer.ledger;
        if (ledger != null) {
            ledger.blame(threadInTheWay(wait));
        }
    }

    private static long threadInTheWay(QueuedWait wait) {
        long holder = wait.inTheWay();
        return holder == ThreadIds.DETACHED ? ThreadIds.NONE : holder;
    }

    static void left(Observer observer, QueuedWait wait, boolean acquired) {
        int waiters = WAITERS.getAndDecrement(observer);
        Ledger ledger = observer.ledger;
        if (ledger != null) {
            long now = Scheduler.nanoTime();
            add(ledger, waiters, now);
            if (acquired) {
                ledger.acquired(wait.mode() == Mode.READ ? ThreadIds.NONE : wait.threadId(), now);
            } else {
                ledger.endHandOver(); // Readers behind it may now enter, with no release in between.
            }
        }
    }

    /** The hold will be ended by another thread than the one that took it. */
    static void passed(Observer observer) {
        Ledger ledger = observer.ledger;
        if (ledger != null) {
            ledger.blame(ThreadIds.NONE);
        }
    }

    /** Returns what to {@link #record}, or zero. */
    static long released(Observer observer, boolean wasInTheWay, long now) {
        Ledger ledger = observer.ledger;
        if (ledger == null || !Profiles.anyRunning()) {
            drop(observer);
            return 0;
        }
        boolean watched = ledger.countRelease(now);
        if (!watched && ledger.isWatching()) {
            observer.lock.setWakeWanted(true);
        }
        if (!wasInTheWay) {
            if (!ledger.isWatching() && observer.waiters == 0) {
                ledger.writeOff(); // The flag is about to be lowered, and nobody is left to raise it.
            }
            return 0;
        }
        add(ledger, observer.waiters, now);
        try {
            return ledger.released(ThreadIds.current(), watched, now);
        } catch (OutOfMemoryError noRoom) { // The id of a thread that forces an unlock may be the first of its class.
            return 0;
        }
    }

    static void record(Observer observer, long nanos) {
        Ledger ledger = observer.ledger;
        try {
            if (ledger != null) {
                Profiles.record(observer, ledger, nanos);
            }
        } catch (Throwable anything) {
            // The release has been made, and only the sample is lost.
        }
    }

    static boolean wantsNextRelease(Observer observer) {
        Ledger ledger = observer.ledger;
        return ledger != null && ledger.isWatching() && (observer.waiters > 0 || ledger.owesMuch());
    }

    private static void add(Ledger ledger, int waiters, long now) {
        ledger.noteProfile(Profiles.latestStart(), waiters);
        ledger.add(waiters, now);
    }

    private static void drop(Observer observer) {
        if (observer.ledger != null) {
            observer.ledger = null;
        }
    }
}
