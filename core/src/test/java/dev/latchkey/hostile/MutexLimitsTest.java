package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.Mutex;
import dev.latchkey.diagnostics.Deadlocks;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Where a mutex runs its users' code on another thread, or cannot see what they do. */
@Tag("once")
@SuppressWarnings("WaitNotInLoop")
class MutexLimitsTest {
    @Test
    void waiterTestsAgainWhenAReleaserOverflowsInItsPredicate() throws Exception {
        assertThat(Fork.plain(Overflow.class, List.of())).isEqualTo("1");
    }

    static final class Overflow extends ConcurrentTest {
        public static void main(String[] args) {
            Mutex<Integer> mutex = Mutex.of(0);
            Thread releaser = Thread.currentThread();
            AtomicBoolean overflowed = new AtomicBoolean();
            Agent.Pending<Integer> waiter = new Overflow()
                    .agent()
                    .ask(() -> {
                        try (var guard = mutex.lockWhen(value -> {
                            if (Thread.currentThread().equals(releaser)) {
                                overflowed.set(true);
                                return descend(0) > 0;
                            }
                            return value > 0;
                        })) {
                            return guard.get();
                        }
                    })
                    .blocked();
            mutex.update(value -> 1);
            assertThat(overflowed).isTrue();
            System.out.println(waiter.get());
        }

        private static int descend(int depth) {
            return depth < 0 ? 0 : descend(depth + 1) + 1;
        }
    }

    @Test
    void lockWhenNoticesAChangeMadeBeforeAConditionWait() throws Exception {
        assertThat(Fork.plain(UnderlyingCondition.class, List.of())).isEqualTo("1");
    }

    static final class UnderlyingCondition extends ConcurrentTest {
        public static void main(String[] args) {
            Lock lock = new ReentrantParkingLock();
            Mutex<Integer> mutex = Mutex.of(0, lock);
            Agent.Pending<Integer> waiter = new UnderlyingCondition()
                    .agent()
                    .ask(() -> {
                        try (var guard = mutex.lockWhen(value -> value > 0)) {
                            return guard.get();
                        }
                    })
                    .blocked();
            new UnderlyingCondition().agent().start(() -> {
                try (var guard = mutex.lock()) {
                    guard.set(1);
                    lock.newCondition().awaitUninterruptibly();
                }
            });
            System.out.println(waiter.get());
        }
    }

    @Test
    void serializingMutexesThatReferToEachOtherShowsAsADeadlock() throws Exception {
        assertThat(Fork.plain(Serializing.class, List.of())).isEqualTo("found");
    }

    static final class Serializing extends ConcurrentTest {
        private static final CountDownLatch BOTH_HOLD = new CountDownLatch(2);

        /** Written ahead of the other mutex, so that each thread holds its own before it asks for that. */
        static final class Meeting implements Serializable {
            @Serial
            private static final long serialVersionUID = 1;

            @Serial
            private void writeObject(ObjectOutputStream out) throws IOException {
                out.defaultWriteObject();
                BOTH_HOLD.countDown();
                Fork.spinUntil(() -> BOTH_HOLD.getCount() == 0);
            }
        }

        public static void main(String[] args) {
            Mutex<Object> left = Mutex.of("unset");
            Mutex<Object> right = Mutex.of(List.of(new Meeting(), left));
            left.update(unset -> List.of(new Meeting(), right));
            List<Thread> writers = new ArrayList<>();
            for (Mutex<Object> mutex : List.of(left, right)) {
                Agent writer = new Serializing().agent();
                writer.start(() -> new ObjectOutputStream(OutputStream.nullOutputStream()).writeObject(mutex));
                writers.add(writer.thread());
            }
            eventually(() -> !Deadlocks.find().isEmpty());
            assertThat(Deadlocks.find())
                    .singleElement()
                    .satisfies(cycle -> assertThat(cycle.threads()).containsExactlyInAnyOrderElementsOf(writers));
            System.out.println("found");
        }
    }
}
