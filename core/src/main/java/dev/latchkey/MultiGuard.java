package dev.latchkey;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Proof that several mutexes are held, and the way to their values. {@link Mutex#lockAll(Mutex[])} gives it.
 *
 * <pre>{@code
 * Mutex<Integer> from = Mutex.of(100);
 * Mutex<Integer> to = Mutex.of(0);
 * try (MultiGuard held = Mutex.lockAll(from, to)) {
 *     held.set(from, held.get(from) - 10);
 *     held.set(to, held.get(to) + 10);
 * }
 * }</pre>
 *
 * @since 1.1
 */
public final class MultiGuard implements AutoCloseable {
    /** Beyond this many, looking a member up by hash beats a scan. */
    private static final int LONGEST_SCAN = 16;

    // A pair is by far the commonest set. It needs no array, and so the JIT can leave the whole guard unallocated.
    // Each member is taken out as it is released.
    private @Nullable Mutex<?> one;
    private @Nullable Mutex<?> other;
    private final @Nullable Mutex<?> @Nullable [] members;
    private final @Nullable Set<Mutex<?>> index;

    private final Thread thread = Thread.currentThread();

    // Plain: one thread uses the guard.
    private boolean closed;
    private boolean released;

    MultiGuard(Mutex<?> one, Mutex<?> other) {
        this.one = one;
        this.other = other;
        members = null;
        index = null;
    }

    MultiGuard(Mutex<?>[] members) {
        this.members = members;
        index = members.length > LONGEST_SCAN ? Set.of(members) : null;
    }

    /**
     * Returns the value of {@code mutex}.
     *
     * @throws IllegalArgumentException if it is not one of the set
     * @throws IllegalStateException if the guard is closed
     */
    public <T extends @Nullable Object> T get(Mutex<T> mutex) {
        requireMember(mutex);
        return mutex.value;
    }

    /** Replaces the value of {@code mutex}, under the terms of {@link #get}. */
    public <T extends @Nullable Object> void set(Mutex<T> mutex, T value) {
        requireMember(mutex);
        mutex.value = value;
    }

    private void requireMember(Mutex<?> mutex) {
        if (closed) {
            throw new IllegalStateException("This guard is closed; take the locks again to reach the values");
        }
        if (requireNonNull(mutex, "mutex") != one && mutex != other && !isAmong(mutex, members, index)) {
            throw new IllegalArgumentException(
                    "This guard does not hold that " + mutex.label() + "; pass it to lockAll too");
        }
    }

    private static boolean isAmong(
            Mutex<?> mutex, @Nullable Mutex<?> @Nullable [] members, @Nullable Set<Mutex<?>> index) {
        return index != null
                ? index.contains(mutex)
                : members != null && Arrays.asList(members).contains(mutex);
    }

    /**
     * Releases them all. A second call does nothing, unless the first threw: it then releases those that are left.
     *
     * @throws IllegalMonitorStateException if another thread took them; the guard stays open
     */
    @Override
    public void close() {
        release(); // One call and no more; see AbstractGuard.
    }

    private void release() {
        if (released) {
            return;
        }
        if (thread != Thread.currentThread()) {
            throw AbstractGuard.foreign("close", thread);
        }
        closed = true;
        if (members != null) {
            AllOrNone.release(members);
        }
        try {
            if (other != null) {
                other.release();
                other = null;
            }
        } finally {
            if (one != null) {
                one.release();
                one = null;
            }
        }
        released = true;
    }

    /** Says whether the guard is open. */
    @Override
    public String toString() {
        return closed ? "MultiGuard[closed]" : "MultiGuard[" + (members == null ? 2 : members.length) + " held]";
    }
}
