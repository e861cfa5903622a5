package dev.latchkey.thread;

import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.Pools;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.ThreadIds;

/** Waits for the threads of a {@link Scope}. An interrupt cancels the caller's scopes, and does not end the wait. */
final class Joins {
    private static final long STARTING_NAP_NANOS = 50_000;
    private static final long RETRY_NAP_NANOS = 1_000_000;

    private Joins() {}

    /** Nothing that is thrown ends this wait, for a scope may not end before its tasks. */
    static void awaitEnd(Roster.Member member) {
        for (boolean again = false; ; again = true) {
            try {
                if (again) {
                    Scheduler.nap(RETRY_NAP_NANOS);
                }
                tryAwaitEnd(member);
                return;
            } catch (Throwable noRoomOrFromAnInterrupt) {
                Task<?> task = member.task; // As in isJoinable, but with no call, which might overflow.
                Thread thread = member.get();
                if ((task == null || task.joinable) && (thread == null || !thread.isAlive())) {
                    return;
                }
            }
        }
    }

    private static void tryAwaitEnd(Roster.Member member) {
        if (!isJoinable(member) && Pools.isWorker()) {
            try {
                Pools.block(() -> awaitJoinable(member));
            } catch (VirtualMachineError cannotTellThePool) {
                // It waits all the same, and so sees an interrupt.
            }
        }
        awaitJoinable(member);
        Task<?> task = member.task;
        Thread thread = member.get();
        if (task != null) {
            task.awaitEnd();
        } else if (thread != null) {
            join(thread);
        }
    }

    private static boolean isJoinable(Roster.Member member) {
        Task<?> task = member.task;
        return task == null || task.joinable;
    }

    /** Lasts until the spawner has started the thread, or if that threw, for as long as the task runs. */
    private static void awaitJoinable(Roster.Member member) {
        while (!isJoinable(member)) {
            Scheduler.nap(STARTING_NAP_NANOS);
            if (Thread.interrupted()) {
                Interrupts.restore();
                Scope.cancelOwnScopes();
            }
        }
    }

    static void join(Thread thread) {
        if (Pools.isWorker() && thread.isAlive()) {
            boolean[] begun = null;
            try {
                boolean[] flag = new boolean[1];
                begun = flag;
                Pools.block(() -> {
                    flag[0] = true;
                    joinPlainly(thread);
                });
                return;
            } catch (VirtualMachineError error) {
                if (begun != null && begun[0]) {
                    throw error; // The wait itself failed, and that may have cost it an interrupt.
                }
                // It cannot tell the pool, and waits all the same.
            }
        }
        joinPlainly(thread);
    }

    private static void joinPlainly(Thread thread) {
        boolean interrupted = Thread.interrupted();
        try {
            while (true) {
                if (interrupted) {
                    Scope.cancelOwnScopes();
                }
                try {
                    thread.join();
                    return;
                } catch (InterruptedException e) {
                    interrupted = true;
                } catch (OutOfMemoryError e) {
                    if (ThreadIds.isVirtual(thread) || ThreadIds.isVirtual(Thread.currentThread())) {
                        throw e;
                    }
                    interrupted = true; // Among platform threads a join allocates nothing but that exception.
                }
            }
        } finally {
            if (interrupted) {
                Interrupts.restore();
            }
        }
    }
}
