package dev.latchkey;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.observe.Names;
import dev.latchkey.internal.observe.Observer;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.internal.queue.LockWord;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Takes the mutex of one key in the name of its {@link KeyedLock} or {@link KeyedMutex}, which errors and reports show.
 */
final class KeyWaits {
    enum Form {
        TRY,
        PLAIN,
        INTERRUPTIBLE
    }

    private final Object whole;

    /** What to do instead of nesting. */
    private final String advice;

    volatile @Nullable String name;

    KeyWaits(Object whole, String advice) {
        this.whole = whole;
        this.advice = advice;
    }

    static Form formUntil(long deadline) {
        return Deadline.hasPassed(deadline) ? Form.TRY : Form.INTERRUPTIBLE;
    }

    /**
     * Only an interruptible wait heeds the deadline. It throws InterruptedException, which the caller has to declare.
     */
    boolean take(Mutex<?> mutex, Form form, long deadline) {
        return (!Settings.TRACK_HOLDERS && mutex.compareAndSetWord(LockWord.FREE, ThreadIds.current()))
                || takeContended(mutex, form, deadline);
    }

    private boolean takeContended(Mutex<?> mutex, Form form, long deadline) {
        if (form == Form.TRY) {
            return mutex.tryAcquire();
        }
        if (mutex.isHeldByCurrentThread()) {
            throw alreadyHeld();
        }
        if (form == Form.PLAIN) {
            identified(mutex).acquire();
            return true;
        }
        try {
            return identified(mutex).acquireBefore(deadline);
        } catch (InterruptedException e) {
            throw Throwables.rethrow(e);
        }
    }

    /** Makes reports show a wait for a key's mutex as one for the whole. */
    Mutex<?> identified(Mutex<?> mutex) {
        Observer observer = OwnWord.makeQueue(mutex).observer;
        String present = name;
        if (observer.whole == null || !Objects.equals(observer.name, present)) { // A store would slow a hot key.
            observer.name = present;
            observer.whole = whole;
        }
        return mutex;
    }

    void checkWaitingForm(long deadline) {
        if (Settings.CHECKS && Regions.isInside()) {
            Regions.checkWait(label(), deadline);
        }
    }

    String label() {
        return Names.label(Names.kind(whole.getClass()), name);
    }

    IllegalStateException alreadyHeld() {
        return new IllegalStateException(ThreadIds.currentName() + " already holds that key of this " + label()
                + ", which is not reentrant; " + advice);
    }
}
