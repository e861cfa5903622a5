package dev.latchkey.benchmarks.loads;

import dev.latchkey.benchmarks.Subjects;
import dev.latchkey.benchmarks.paired.Load;
import dev.latchkey.function.ThrowingRunnable;
import dev.latchkey.relax.Relax;
import dev.latchkey.thread.Barrier;
import dev.latchkey.thread.Parker;
import dev.latchkey.thread.Scope;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Threads that wait for each other. Each round starts from new objects, since the last ended by interrupts. */
final class Handoffs {
    private Handoffs() {}

    private static Load afresh(Supplier<Load> round) {
        Load[] current = new Load[1];
        return index -> {
            if (index == 0) {
                current[0] = round.get();
            }
            return current[0].worker(index);
        };
    }

    private static Load.Worker once(ThrowingRunnable<Exception> operation) {
        return () -> {
            operation.run();
            return 1;
        };
    }

    /** Half the threads put and half take, on a copy of one of the JDK's queues with room for 128. */
    @SuppressWarnings("unchecked")
    static Load queue(String name) throws ReflectiveOperationException {
        BlockingQueue<Object> queue = (BlockingQueue<Object>) Class.forName("copied." + name)
                .asSubclass(BlockingQueue.class)
                .getConstructor(int.class)
                .newInstance(128);
        return index -> once(index % 2 == 0 ? () -> queue.put(name) : queue::take);
    }

    static Load conditionPingPong(String subject) {
        return afresh(() -> {
            Lock lock = Subjects.lock(subject);
            Condition changed = lock.newCondition();
            int[] turn = {0};
            return index -> once(() -> {
                lock.lockInterruptibly();
                try {
                    while (turn[0] != index) {
                        changed.await();
                    }
                    turn[0] = 1 - index;
                    changed.signal();
                } finally {
                    lock.unlock();
                }
            });
        });
    }

    static Load tokenPingPong(String subject) {
        return afresh(() -> {
            if (subject.equals("Semaphore")) {
                Semaphore[] tokens = {new Semaphore(1), new Semaphore(0)};
                return index -> once(() -> {
                    tokens[index].acquire();
                    tokens[1 - index].release();
                });
            }
            Parker[] parkers = {new Parker(), new Parker()};
            parkers[0].unparker().unpark();
            return index -> once(() -> {
                parkers[index].park();
                parkers[1 - index].unparker().unpark();
            });
        });
    }

    static Load barrier(String subject, int parties) {
        return afresh(() -> {
            ThrowingRunnable<Exception> await = switch (subject) {
                case "Barrier" -> new Barrier(parties)::await;
                case "Barrier.spinning" -> new Barrier(parties, Relax.ADAPTIVE)::await;
                default -> new CyclicBarrier(parties)::await;
            };
            return index -> once(await);
        });
    }

    /** Starts threads that do nothing, and waits for them. An interrupt must not cut that short for one side alone. */
    static Load tasks(String subject, ThreadFactory factory, int count) {
        Runnable batch = subject.equals("Scope")
                ? () -> Scope.run(factory, scope -> IntStream.range(0, count).forEach(i -> scope.spawn(() -> {})))
                : () -> byHand(factory, count);
        return index -> () -> {
            CompletableFuture.runAsync(batch, work -> new Thread(work).start()).join();
            return count;
        };
    }

    private static void byHand(ThreadFactory factory, int count) {
        Thread[] threads = new Thread[count];
        for (int i = 0; i < count; i++) {
            threads[i] = factory.newThread(() -> {});
            threads[i].start();
        }
        try {
            for (Thread thread : threads) {
                thread.join();
            }
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }
}
