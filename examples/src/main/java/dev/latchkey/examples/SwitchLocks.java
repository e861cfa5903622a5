package dev.latchkey.examples;

import dev.latchkey.Mutex;
import dev.latchkey.locks.BargingMcsLock;
import dev.latchkey.locks.McsLock;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.SpinLock;
import dev.latchkey.locks.TicketLock;
import dev.latchkey.thread.Scope;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.IntStream;

/** One program on six lock algorithms. Only the line that makes the lock differs. */
public final class SwitchLocks {
    private static final int DEPOSITS = 100_000;

    private SwitchLocks() {}

    public static void main(String[] args) {
        deposit(new ParkingLock());
        deposit(new SpinLock());
        deposit(new TicketLock());
        deposit(new McsLock());
        deposit(new BargingMcsLock());
        deposit(new ReentrantLock());
    }

    private static void deposit(Lock lock) {
        Mutex<Long> balance = Mutex.of(0L, lock);
        long start = System.nanoTime();
        Scope.run(scope -> {
            for (int thread = 0; thread < 2; thread++) {
                scope.spawn(() -> IntStream.range(0, DEPOSITS / 2).forEach(i -> balance.update(sum -> sum + 1)));
            }
        });
        double millis = (System.nanoTime() - start) / 1e6;

        Verify.that(balance.unguarded() == DEPOSITS, "no deposit is lost");
        System.out.printf("%-15s %6.1f ms%n", lock.getClass().getSimpleName(), millis);
    }
}
