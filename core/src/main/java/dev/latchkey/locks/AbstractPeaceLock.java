package dev.latchkey.locks;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.CallSite;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.ThreadIds;
import java.util.ConcurrentModificationException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;

/** A lock whose every way of acquiring is the same check, and never waits. */
abstract class AbstractPeaceLock implements Lock {
    static {
        Handles.initialize(lookup(), Settings.class);
    }

    /** Records a hold, or throws. Runs only with checks on. */
    abstract void enter(CallSite site);

    /** Removes a hold, or throws. Runs only with checks on. */
    abstract void leave();

    @Override
    public void lock() {
        if (Settings.CHECKS) {
            enter(CallSite.here());
        }
    }

    @Override
    public void lockInterruptibly() {
        lock();
    }

    /** Returns true, or with checks on throws on a conflict. A false would hide a race that production would run. */
    @Override
    public boolean tryLock() {
        lock();
        return true;
    }

    /** The same as {@link #tryLock()}. */
    @Override
    public boolean tryLock(long time, TimeUnit unit) {
        requireNonNull(unit, "unit");
        lock();
        return true;
    }

    @Override
    public void unlock() {
        if (Settings.CHECKS) {
            leave();
        }
    }

    /** Always throws {@link UnsupportedOperationException}. */
    @Override
    public Condition newCondition() {
        throw new UnsupportedOperationException("A peace lock never waits, so it has no conditions");
    }

    static ConcurrentModificationException conflict(CallSite wanting, String wanted, CallSite holding, String held) {
        return new ConcurrentModificationException(
                "The schedule is broken: " + wanting + " takes " + wanted + ", while " + holding + " holds " + held);
    }

    static IllegalMonitorStateException notLocked(String what) {
        return new IllegalMonitorStateException(
                ThreadIds.currentName() + " cannot unlock " + what + ": nobody holds it");
    }
}
