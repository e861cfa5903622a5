package dev.latchkey.locks;

import dev.latchkey.internal.observe.LockOrder;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.Names;

/** Shows this package's locks to the lock-order check. */
final class OrderedViews implements LockOrder.Views<AbstractLock> {
    @Override
    public Object whole(AbstractLock view) {
        // The check keeps these in a map, and a subclass may have its own equals and hashCode.
        Object whole = view.whole();
        return whole instanceof ParkingReadWriteLock shared
                ? shared.protocol()
                : whole instanceof ReentrantParkingLock lock && lock.isSubclassed() ? lock.makeQueue() : whole;
    }

    @Override
    public Mode mode(AbstractLock view) {
        return view.mode();
    }

    @Override
    public String name(AbstractLock view) {
        return Names.of(view.whole(), view.givenName());
    }

    @Override
    public boolean isHeldByCaller(AbstractLock view) {
        return view.isKnownToBeHeld();
    }
}
