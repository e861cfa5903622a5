package dev.latchkey.locks;

import dev.latchkey.internal.jvm.ThreadIds;
import java.util.StringJoiner;
import java.util.concurrent.locks.Lock;

/** How the read-write locks describe themselves. */
final class ReadWriteText {
    private ReadWriteText() {}

    static String describe(Object lock, long owner, boolean writing, boolean upgradeable, long reads) {
        StringJoiner state = new StringJoiner(", ").setEmptyValue("unlocked");
        if (writing || upgradeable) {
            String by = owner == ThreadIds.NONE ? "" : " by " + ThreadIds.describe(owner);
            state.add((writing ? "write-locked" : "upgrade-locked") + by);
        }
        if (reads > 0) {
            state.add(reads + (reads == 1 ? " read" : " reads"));
        }
        return lock.getClass().getSimpleName() + "[" + state + "]";
    }

    static IllegalMonitorStateException notHeld(Lock view) {
        return new IllegalMonitorStateException(
                ThreadIds.currentName() + " cannot unlock: it does not hold the " + view);
    }
}
