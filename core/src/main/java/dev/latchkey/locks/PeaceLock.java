package dev.latchkey.locks;

import dev.latchkey.diagnostics.Checks;
import dev.latchkey.internal.jvm.CallSite;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Settings;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.ConcurrentModificationException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A lock for code whose own schedule rules out contention. In tests it proves that; in production it costs nothing.
 *
 * <pre>{@code
 * Mutex<List<String>> mine = Mutex.of(new ArrayList<>(), new PeaceLock()); // or Mutex.peaceful(...)
 * mine.run(list -> list.add("only one thread is ever scheduled here"));
 * }</pre>
 *
 * <p>With {@linkplain Checks checks} on, taking it while it is held, by any thread and in any form, throws {@link
 * ConcurrentModificationException} naming both threads and both call sites. Any thread may release it.
 *
 * <p>With checks off it does nothing: every try succeeds, {@link #isLocked()} is false, and <strong>it orders no
 * memory</strong>. The schedule has to do that, as starting, joining and barriers do.
 *
 * <p>It never waits, so it ignores interrupts and has no conditions. A deserialized lock is unlocked.
 */
@SuppressWarnings("serial") // Written as a SerialForm.
public final class PeaceLock extends AbstractPeaceLock implements RawLock, Serializable {
    private static final VarHandle HOLDER = Handles.field(MethodHandles.lookup(), "holder", CallSite.class);

    private volatile @Nullable CallSite holder;

    /** Creates a lock. */
    public PeaceLock() {}

    @Override
    void enter(CallSite site) {
        CallSite found = (CallSite) HOLDER.compareAndExchange(this, null, site);
        if (found != null) {
            throw conflict(site, "this PeaceLock", found, "it");
        }
    }

    @Override
    void leave() {
        if (HOLDER.getAndSet(this, null) == null) {
            throw notLocked("this PeaceLock");
        }
    }

    /** The same as {@link #tryLock()}. */
    @Override
    public boolean tryLock(Duration timeout) {
        return tryLock(Deadline.nanos(timeout), TimeUnit.NANOSECONDS);
    }

    @Override
    public boolean isLocked() {
        return holder != null;
    }

    @Override
    public boolean isHeldByCurrentThread() {
        CallSite site = holder;
        return site != null && site.isCurrentThread();
    }

    @Override
    public void forceUnlock() {
        holder = null;
    }

    /** Describes the lock's state, without taking it. */
    @Override
    public String toString() {
        CallSite site = holder;
        return "PeaceLock[" + (!Settings.CHECKS ? "unchecked" : site == null ? "unlocked" : "locked by " + site) + "]";
    }

    @Serial
    private Object writeReplace() {
        return SerialForm.of(SerialForm.PEACE, false);
    }

    @Serial
    private void readObject(ObjectInputStream in) throws InvalidObjectException {
        throw SerialForm.required();
    }
}
