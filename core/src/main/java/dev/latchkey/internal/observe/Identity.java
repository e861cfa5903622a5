package dev.latchkey.internal.observe;

import java.util.concurrent.locks.Lock;
import org.jspecify.annotations.Nullable;

/** What reports know a lock by. Few locks have one. */
public final class Identity {
    public volatile @Nullable String name;

    /** What users know the lock as, if it is only a part of that. */
    public volatile @Nullable Object whole;

    /** Whether a wait for the lock is really one for an event, as for the initializer of a Once. */
    public volatile boolean standsForEvent;

    /** The ParkingLock that stands for a Mutex which is its own lock. Written under this object's monitor. */
    public volatile @Nullable Lock view;
}
