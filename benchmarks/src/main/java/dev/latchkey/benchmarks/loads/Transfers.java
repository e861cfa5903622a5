package dev.latchkey.benchmarks.loads;

import dev.latchkey.benchmarks.paired.Load;
import java.util.Arrays;

/** Moves a unit between two of 1,024 accounts, each behind a lock, taken in order of account number. */
final class Transfers implements Load {
    private static final int ACCOUNTS = 1_024;

    private static final class Account {
        long balance;
    }

    private final Locking locking;
    private final Object[] accounts = new Object[ACCOUNTS];

    Transfers(Locking locking) {
        this.locking = locking;
        Arrays.setAll(accounts, i -> locking.guard(new Account()));
    }

    @Override
    public Worker worker(int index) {
        return Loads.batches(seed -> {
            long x = Loads.steps(seed, 1);
            int one = (int) x & (ACCOUNTS - 1);
            int other = (int) (x >>> 32) & (ACCOUNTS - 1);
            other = other == one ? other ^ 1 : other;
            locking.writeBoth(
                    accounts[Math.min(one, other)], accounts[Math.max(one, other)], (Account from, Account to) -> {
                        from.balance--;
                        to.balance++;
                    });
            return x;
        });
    }

    @Override
    public void audit() {
        if (Arrays.stream(accounts)
                        .mapToLong(cell -> locking.write(cell, (Account account, long none) -> account.balance, 0))
                        .sum()
                != 0) {
            throw new IllegalStateException("Money was made or lost");
        }
    }
}
