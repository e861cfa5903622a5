package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.Wait;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A waiter that wakes for no reason is stopped at each of its steps in turn, interrupted, and then let in. */
@Tag("once")
class InterruptRaceTest {
    @Test
    void interruptWinsWhereverTheWaiterIs() throws Exception {
        assertThat(Fork.instrumented(Program.class, List.of(), "true")).isEqualTo("done");
    }

    /** Anything that a waiter calls may use up the permit that came with its interrupt. */
    @Test
    void interruptAloneEndsTheWaitWithoutItsPermit() throws Exception {
        assertThat(Fork.instrumented(Program.class, List.of(), "false")).isEqualTo("done");
    }

    static final class Program extends ConcurrentTest {
        private final Agent holder = agent();
        private final Agent waiter = agent();

        private final boolean letsIn;

        Program(boolean letsIn) {
            this.letsIn = letsIn;
        }

        public static void main(String[] args) {
            Faults.stopRechecks();
            Program program = new Program(Boolean.parseBoolean(args[0]));
            for (Named<Callable<Wait>> kind : Wait.strict()) {
                if (kind.getName().startsWith("JDK")) {
                    continue; // Its steps cannot be seen.
                }
                int step = 1;
                while (program.raceAt(step, kind)) {
                    step++;
                }
                assertThat(step).as("steps of %s", kind.getName()).isGreaterThan(2);
            }
            System.out.println("done");
        }

        /** Returns false once the waiter has been all the way round its loop before that step. */
        private boolean raceAt(int step, Named<Callable<Wait>> kind) {
            Wait wait = holder.call(kind.getPayload());
            Agent.Pending<Void> waiting = Faults.startWaiting(waiter, wait.waiting());
            Stopper stopper = new Stopper(step, letsIn ? wait.ending() : () -> {});
            Faults.watchEntries(stopper);
            Fork.spinUntil(() -> {
                synchronized (stopper) {
                    if (stopper.site == null) {
                        LockSupport.unpark(waiter.thread());
                    }
                }
                return waiting.isDone();
            });
            stopper.ended.get();
            try {
                waiting.get();
                System.out.println(kind.getName() + " succeeded after an interrupt at " + stopper.site);
                return false;
            } catch (Exception thrown) {
                assertThat(thrown).isInstanceOf(InterruptedException.class);
                return stopper.sleeps < 2;
            }
        }

        private final class Stopper implements Consumer<String> {
            private final Agent.Step ending;
            private int stepsLeft;
            private int sleeps;
            private String site;
            private Agent.Pending<Void> ended;

            Stopper(int step, Agent.Step ending) {
                this.stepsLeft = step;
                this.ending = ending;
            }

            @Override
            public void accept(String entered) {
                if (Thread.currentThread() != waiter.thread() || site != null) {
                    return;
                }
                sleeps += entered.matches("Scheduler.(park|nap|yieldProcessor)") ? 1 : 0;
                if (sleeps > 0 && --stepsLeft == 0) {
                    synchronized (this) {
                        site = entered;
                    }
                    waiter.interrupt();
                    LockSupport.parkNanos(1);
                    AtomicBoolean begun = new AtomicBoolean();
                    ended = holder.start(() -> {
                        begun.set(true);
                        ending.run();
                    });
                    // A waiter that is testing its predicate has the lock that the ending needs.
                    Fork.spinUntil(() -> ended.isDone() || (begun.get() && Agent.isAsleep(holder.thread())));
                }
            }
        }
    }
}
