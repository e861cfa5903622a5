package dev.latchkey.internal.observe;

import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import org.jspecify.annotations.Nullable;

/** What the flight recorder's events say of their lock. The names of the events and of their fields are public. */
@Category("Latchkey")
abstract class LockEvent extends Event {
    @Label("Lock Name")
    @Nullable
    String lockName;

    @Label("Lock Class")
    @Nullable
    Class<?> lockClass;

    @Label("Lock Id")
    @Description("The lock's identity hash code")
    long lockId;

    final void identify(Object lock, @Nullable String name) {
        lockName = name;
        lockClass = Names.shownClass(lock);
        lockId = System.identityHashCode(lock);
    }
}
