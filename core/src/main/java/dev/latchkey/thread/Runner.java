package dev.latchkey.thread;

import org.jspecify.annotations.Nullable;

/** What a {@link Scope} gives its ThreadFactory. It lets go of its task, since a thread that has ended may keep it. */
final class Runner implements Runnable {
    /*
     * A virtual thread whose start overflows the stack may run all the same, and look dead to a join. So the spawner
     * abandons it and then looks whether the task has been taken, and the thread does the opposite. Either the task
     * never runs and leaves its member, or the scope waits until the thread is done with it: see Task.joinable.
     */

    volatile boolean abandoned;

    /** Null unless the scope itself has started the thread. */
    volatile @Nullable Task<?> task;

    @Override
    public void run() {
        Task<?> mine = task;
        if (mine == null) {
            return;
        }
        task = null;
        if (abandoned) {
            mine.member.task = null;
            return;
        }
        try {
            mine.run();
        } catch (Throwable outsideTheWork) {
            mine.joinable = true; // The task may still be in its member, and a join reports that it did not run.
            throw outsideTheWork;
        }
    }
}
