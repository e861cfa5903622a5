package dev.latchkey.examples;

import dev.latchkey.KeyedLock;
import dev.latchkey.Mutex;
import dev.latchkey.thread.Scope;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Transfers between accounts in any order, one request at a time for each customer, under a deadline. */
public final class Bank {
    private static final int ACCOUNTS = 5;
    private static final long OPENING_BALANCE = 1_000;

    private final List<Mutex<Long>> accounts = Stream.generate(
                    () -> Mutex.of(OPENING_BALANCE).named("account"))
            .limit(ACCOUNTS)
            .toList();
    private final KeyedLock<String> customers = KeyedLock.<String>create().named("customers");

    private void transfer(String customer, Mutex<Long> from, Mutex<Long> to, long amount) {
        customers.run(customer, () -> {
            try (var held = Mutex.lockAll(from, to)) {
                if (held.get(from) >= amount) {
                    held.set(from, held.get(from) - amount);
                    held.set(to, held.get(to) + amount);
                }
            }
        });
    }

    private long total() {
        try (var held = Mutex.lockAll(accounts)) {
            return accounts.stream().mapToLong(held::get).sum();
        }
    }

    private void serve(int teller) throws InterruptedException {
        Random random = new Random(teller);
        for (int request = 0; request < 10_000; request++) {
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
            transfer(
                    "customer-" + random.nextInt(20),
                    accounts.get(random.nextInt(ACCOUNTS)),
                    accounts.get(random.nextInt(ACCOUNTS)),
                    random.nextInt(100));
        }
    }

    public static void main(String[] args) {
        Bank bank = new Bank();
        Scope.builder().timeout(Duration.ofMinutes(1)).cancelOnFailure().run(scope -> {
            IntStream.range(0, 4).forEach(teller -> scope.spawn(() -> bank.serve(teller)));
            Verify.that(bank.total() == ACCOUNTS * OPENING_BALANCE, "an audit sees no transfer half made");
        });
        Verify.that(
                bank.total() == ACCOUNTS * OPENING_BALANCE && bank.customers.size() == 0,
                "no money is lost, and no key is left");
        System.out.println("The accounts hold " + bank.total());
    }
}
