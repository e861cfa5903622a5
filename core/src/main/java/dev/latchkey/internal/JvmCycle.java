package dev.latchkey.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import org.jspecify.annotations.Nullable;

/** Shows a cycle of exclusive holds to the JVM's own deadlock finder, which jstack and ThreadMXBean use. */
public final class JvmCycle {
    /*
     * That finder follows a parked thread's blocker to its owner, if the blocker is an AbstractOwnableSynchronizer.
     * Keeping such an owner up to date would tax every acquisition. Instead the thread that closes a cycle notices,
     * since it follows the chain of holders before it sleeps, and makes the members park again on blockers made for the
     * purpose. A member that leaves by timeout or interrupt clears every owner before it can release anything, so the
     * JVM never sees an edge that has gone.
     */

    /** What the members of a cycle park on. */
    @SuppressWarnings("serial") // Never serialized.
    static final class Blocker extends AbstractOwnableSynchronizer {
        private final JvmCycle cycle;

        Blocker(JvmCycle cycle) {
            this.cycle = cycle;
        }

        JvmCycle cycle() {
            return cycle;
        }

        void setOwner(@Nullable Thread owner) {
            setExclusiveOwnerThread(owner);
        }
    }

    private final List<Blocker> blockers = new ArrayList<>();

    private JvmCycle() {}

    /** Called by a thread that has registered and queued, before it sleeps. Mostly it ends after one lookup. */
    public static void showIfClosedBy(LockWait start) {
        LockWait at = start.holderWait();
        if (at == null) {
            return;
        }
        List<LockWait> members = new ArrayList<>(List.of(start));
        // The bound ends a walk that has run into a cycle of other threads.
        for (; at != null && at != start && members.size() <= LockWait.count(); at = at.holderWait()) {
            members.add(at);
        }
        if (at == start) {
            new JvmCycle().show(members);
        }
    }

    private void show(List<LockWait> members) {
        // One lock for all cycles, since two threads can close the same one at the same time.
        synchronized (JvmCycle.class) {
            if (!members.stream().allMatch(LockWait::isWaiting)) {
                return; // Before it displaces a newer cycle that is true.
            }
            for (LockWait member : members) {
                Blocker earlier = member.shown;
                if (earlier != null) {
                    earlier.cycle().dissolve();
                }
                Blocker blocker = new Blocker(this);
                blockers.add(blocker);
                member.shown = blocker;
            }
            // A leaver deregisters and then reads its blocker, so either this sees it gone or it dissolves the cycle.
            if (!members.stream().allMatch(LockWait::isWaiting)) {
                return;
            }
            for (int i = 0; i < members.size(); i++) {
                blockers.get(i).setOwner(members.get((i + 1) % members.size()).thread());
            }
        }
        members.forEach(member -> Platform.unpark(member.thread()));
    }

    void dissolve() {
        synchronized (JvmCycle.class) {
            for (int i = 0; i < blockers.size(); i++) {
                blockers.get(i).setOwner(null);
            }
        }
    }
}
