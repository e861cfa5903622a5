package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.Mutex;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.LockKind;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.function.Consumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A waiter that does not run, or cannot be woken, keeps nobody else from a lock or an event. */
@Tag("once")
class HeldBackWaiterTest {
    enum Case {
        NEWCOMER_GETS_A_RESERVED_LOCK,
        EARLIER_WAITER_IS_SERVED_AFTER_A_LATER_RELEASE,
        FAILED_UNPARK_WAKES_THE_NEXT,
        READS_ALONE_GET_A_QUEUED_READER_SERVED,
        OVERLAPPING_READS_STARVE_NO_WRITER,
        QUEUED_READER_FAILS_NO_SHARED_TRY,
        WAITER_FOR_WHOM_A_TRY_FAILED_IGNORES_ITS_INTERRUPT,
        UPGRADERS_THAT_TAKE_TURNS_STARVE_NO_WRITER,
        READER_IN_THE_LINE_LOADS_NO_CLASS,
        FAIR_TRY_COSTS_THE_SAME_BEHIND_MORE_READERS,
        LOCK_WHEN_PASSES_A_FAILED_UNPARK_AND_REPEATS_IT,
        EVENT_PASSES_A_HELD_BACK_WAITER,
        EVENT_PASSES_A_FAILED_UNPARK
    }

    @ParameterizedTest
    @EnumSource
    void othersGetThrough(Case which) throws Exception {
        assertThat(Fork.instrumented(Program.class, List.of(), which.name())).isEqualTo("served");
    }

    static final class Program extends ConcurrentTest {
        /** Longer than a waiter has to be first before the lock is reserved for it. */
        private static final Duration OVERDUE = Duration.ofMillis(2);

        private final Agent holder = agent();
        private final Agent stuck = agent();
        private final Agent other = agent();

        public static void main(String[] args) {
            Program program = new Program();
            switch (Case.valueOf(args[0])) {
                case NEWCOMER_GETS_A_RESERVED_LOCK -> onEachLock(program::newcomer);
                case EARLIER_WAITER_IS_SERVED_AFTER_A_LATER_RELEASE -> onEachLock(program::earlierWaiter);
                case FAILED_UNPARK_WAKES_THE_NEXT -> onEachLock(program::failedUnpark);
                case READS_ALONE_GET_A_QUEUED_READER_SERVED -> program.readerBehindAStuckOne();
                case OVERLAPPING_READS_STARVE_NO_WRITER -> program.writerBehindAStuckOne();
                case QUEUED_READER_FAILS_NO_SHARED_TRY -> List.of(false, true).forEach(program::sharedTries);
                case WAITER_FOR_WHOM_A_TRY_FAILED_IGNORES_ITS_INTERRUPT -> program.owedWaiter();
                case UPGRADERS_THAT_TAKE_TURNS_STARVE_NO_WRITER -> program.upgraderAheadOfTheReview();
                case READER_IN_THE_LINE_LOADS_NO_CLASS -> program.firstCrowd();
                case FAIR_TRY_COSTS_THE_SAME_BEHIND_MORE_READERS ->
                    assertThat(program.stepsOfATryBehind(400)).isLessThan(2 * program.stepsOfATryBehind(40));
                case LOCK_WHEN_PASSES_A_FAILED_UNPARK_AND_REPEATS_IT -> program.watcherThatCannotBeWoken();
                case EVENT_PASSES_A_HELD_BACK_WAITER -> program.events(false);
                case EVENT_PASSES_A_FAILED_UNPARK -> program.events(true);
            }
            System.out.println("served");
        }

        /** The stuck thread asks for the subject's own mode, and the other for its rival. */
        private static void onEachLock(Consumer<Subject> test) {
            Map<String, Subject> all = new LinkedHashMap<>();
            all.put("Mutex", Subject.of(new GuardLock(Mutex.of(0))));
            all.put("padded Mutex", Subject.of(new GuardLock(Mutex.padded(0))));
            for (LockKind kind : List.of(LockKind.PARKING, LockKind.PARKING_PADDED, LockKind.REENTRANT_PARKING)) {
                all.put(kind.name(), Subject.of(kind.create()));
            }
            List<String> modes = List.of("read", "write", "upgrade");
            for (String first : modes) {
                for (String second : modes) {
                    String pair = first + "/" + second;
                    all.put(pair, Subject.of(new ParkingReadWriteLock(), pair, Runnable::run));
                }
            }
            all.forEach((name, subject) -> Fork.named(name, () -> test.accept(subject)));
        }

        private Agent.Pending<Void> queueStuckThread(Subject subject) {
            holder.run(subject.sole()::lock);
            Faults.holdBack(stuck.thread());
            Agent.Pending<Void> first = Faults.startWaiting(stuck, () -> Trials.pass(subject.own()));
            letPass(OVERDUE);
            return first;
        }

        private void finish(Agent.Pending<Void> first) {
            assertThat(first.isDone()).as("the stuck thread ran").isFalse();
            Faults.letGo(stuck.thread());
            first.get();
        }

        private void newcomer(Subject subject) {
            Agent.Pending<Void> first = queueStuckThread(subject);
            holder.run(() -> {
                subject.sole().unlock();
                Trials.pass(subject.rival());
            });
            other.run(() -> Trials.pass(subject.rival()));
            finish(first);
        }

        private void earlierWaiter(Subject subject) {
            Faults.stopRechecks(); // So that it is a release that serves it.
            Agent.Pending<Void> first = queueStuckThread(subject);
            Agent.Pending<Void> second = Faults.startWaiting(other, () -> Trials.pass(subject.rival()));
            holder.run(subject.sole()::unlock);
            eventually(() -> {
                if (subject.sole().tryLock()) {
                    subject.sole().unlock();
                }
                return second.isDone();
            });
            second.get();
            finish(first);
        }

        private void readerBehindAStuckOne() {
            Faults.stopRechecks();
            Subject subject = Subject.of(new ParkingReadWriteLock(), "read/read", Runnable::run);
            Agent.Pending<Void> first = queueStuckThread(subject);
            Agent.Pending<Void> second = Faults.startWaiting(other, () -> Trials.pass(subject.own()));
            holder.run(subject.sole()::unlock);
            eventually(() -> {
                if (subject.own().tryLock(0, TimeUnit.SECONDS)) {
                    subject.own().unlock();
                }
                return second.isDone();
            });
            finish(first);
        }

        private void writerBehindAStuckOne() {
            Faults.stopRechecks();
            ParkingReadWriteLock lock = new ParkingReadWriteLock();
            Subject subject = Subject.of(lock, "write/read", Runnable::run);
            Agent.Pending<Void> first = queueStuckThread(subject);
            Agent.Pending<Void> second = Faults.startWaiting(other, () -> Trials.pass(subject.own()));
            holder.run(subject.sole()::unlock);
            assertThat(lock.readLock().tryLock()).isTrue();
            letPass(Duration.ofMillis(20)); // The stuck writer's reservation lapses.
            eventually(() -> holder.call(() -> {
                boolean admitted = lock.readLock().tryLock(50, TimeUnit.MILLISECONDS);
                if (admitted) {
                    lock.readLock().unlock();
                }
                return !admitted;
            }));
            lock.readLock().unlock();
            second.get();
            finish(first);
        }

        private void sharedTries(boolean fair) {
            ParkingReadWriteLock lock = new ParkingReadWriteLock(fair);
            Agent.Pending<Void> first = queueStuckThread(Subject.of(lock, "read/read", Runnable::run));
            holder.run(() -> {
                lock.writeLock().unlock();
                assertThat(lock.readLock().tryLock(0, TimeUnit.SECONDS)).isTrue();
                Trials.pass(lock.upgradeLock()); // A plain reader may not wait for it.
                lock.readLock().unlock();
            });
            finish(first);
        }

        private void owedWaiter() {
            Lock lock = new ReentrantParkingLock(true);
            lock.lock();
            Faults.holdBack(stuck.thread());
            Agent.Pending<Void> first = Faults.startWaiting(stuck, () -> {
                lock.lockInterruptibly();
                assertThat(Thread.interrupted()).isTrue();
            });
            stuck.interrupt();
            lock.unlock();
            assertThat(other.call(() -> lock.tryLock(0, TimeUnit.SECONDS))).isFalse();
            finish(first);
        }

        private void upgraderAheadOfTheReview() {
            Faults.stopRechecks();
            ParkingReadWriteLock lock = new ParkingReadWriteLock();
            holder.run(lock.upgradeLock()::lock);
            Faults.holdBack(stuck.thread());
            Agent.Pending<Void> first = Faults.startWaiting(stuck, () -> Trials.pass(lock.writeLock()));
            letPass(OVERDUE);
            List<Boolean> tries = new CopyOnWriteArrayList<>();
            Faults.watchEntries(site -> {
                if (site.equals("ReadWriteProtocol.changed") && Thread.currentThread() == holder.thread()) {
                    tries.add(other.call(() -> lock.upgradeLock().tryLock(0, TimeUnit.SECONDS)));
                }
            });
            holder.run(lock.upgradeLock()::unlock);
            assertThat(tries).containsExactly(false);
            finish(first);
        }

        /** A waiter makes sure of enough stack to leave the line, which is not enough to load a class. */
        private void firstCrowd() {
            ParkingReadWriteLock lock = new ParkingReadWriteLock();
            holder.run(lock.writeLock()::lock).run(lock.readLock()::lock);
            Agent.Pending<Void> reading = Faults.startWaiting(other, lock.readLock()::lock);
            List<String> sites = new CopyOnWriteArrayList<>();
            Faults.watchEntries(sites::add);
            holder.run(lock.writeLock()::unlock);
            reading.get();
            assertThat(sites).contains("ReadWriteState.tryJoinCrowd").noneMatch(site -> site.endsWith("<clinit>"));
        }

        private long stepsOfATryBehind(int readers) {
            Faults.stopRechecks();
            ParkingReadWriteLock lock = new ParkingReadWriteLock(true);
            Agent.Pending<Void> first = queueStuckThread(Subject.of(lock, "read/read", Runnable::run));
            for (int i = 0; i < readers; i++) {
                Faults.startWaiting(agent(), () -> Trials.pass(lock.readLock()));
            }
            holder.run(lock.writeLock()::unlock);
            Faults.countSteps();
            long before = Faults.steps();
            assertThat(other.call(() -> lock.readLock().tryLock(0, TimeUnit.SECONDS)))
                    .isFalse();
            long steps = Faults.steps() - before;
            finish(first);
            return steps;
        }

        private void watcherThatCannotBeWoken() {
            Faults.stopRechecks();
            Mutex<Boolean> ready = Mutex.of(false);
            Agent.Step waiting = () -> {
                try (var guard = ready.lockWhen(value -> value)) {
                    assertThat(guard.get()).isTrue();
                }
            };
            Agent.Pending<Void> first = Faults.startWaiting(stuck, waiting).blocked();
            Agent.Pending<Void> second = Faults.startWaiting(other, waiting).blocked();
            Faults.failUnparksOf(stuck.thread());
            ready.replace(true);
            second.get();
            Faults.allowUnparksOf(stuck.thread());
            ready.replace(true);
            first.get();
        }

        private void failedUnpark(Subject subject) {
            Faults.stopRechecks();
            Agent.Pending<Void> first = queueStuckThread(subject);
            Agent.Pending<Void> second = Faults.startWaiting(other, () -> Trials.pass(subject.rival()));
            Faults.failUnparksOf(stuck.thread());
            int failed = Faults.failedUnparks();
            holder.run(subject.sole()::unlock);
            second.get();
            assertThat(Faults.failedUnparks()).isGreaterThan(failed);
            finish(first);
        }

        private void events(boolean unparkFails) {
            Faults.hastenRechecks();
            Event.shared(2)
                    .forEach((name, events) -> Fork.named(name, () -> {
                        Event event = events.call();
                        Faults.holdBack(stuck.thread());
                        Agent.Pending<Void> first =
                                Faults.startWaiting(stuck, event.waiting()).blocked();
                        Agent.Pending<Void> second = Faults.startWaiting(other, event.waiting());
                        if (unparkFails) {
                            Faults.failUnparksOf(stuck.thread());
                        }
                        holder.run(event.bringing());
                        eventually(() -> {
                            if (!unparkFails) {
                                holder.run(event.releasing()::run); // A signalled waiter is one that queued earlier.
                            }
                            return second.isDone();
                        });
                        second.get();
                        finish(first);
                    }));
        }
    }
}
