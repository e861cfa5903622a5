package dev.latchkey.examples;

import dev.latchkey.Mutex;
import dev.latchkey.Once;
import dev.latchkey.diagnostics.LockWait;
import dev.latchkey.diagnostics.Waits;
import java.util.List;

/** A holder blocks under a lock, and requests pile up behind it. The waits lead to the culprit. */
public final class StuckService {
    private static final int REQUESTS = 3;

    private StuckService() {}

    /** With an argument it stays stuck for that many seconds, for a thread dump or a recording. */
    public static void main(String[] args) throws InterruptedException {
        Mutex<long[]> ledger = Mutex.of(new long[1]).named("ledger");
        Once<String> exchangeRate = Once.empty();
        Thread audit = new Thread(() -> ledger.run(total -> fetchRate(exchangeRate)), "audit");
        audit.start();
        while (!ledger.isLocked()) {
            Thread.sleep(1);
        }
        for (int i = 1; i <= REQUESTS; i++) {
            new Thread(() -> ledger.run(total -> total[0]++), "request-" + i).start();
        }
        try {
            while (Waits.current().size() < REQUESTS) {
                Thread.sleep(1);
            }
            Thread.sleep(args.length == 0 ? 0 : 1_000 * Long.parseLong(args[0]));

            List<LockWait> waits = Waits.current();
            waits.forEach(System.out::println);
            Thread culprit = waits.get(0).holder().orElseThrow();
            Verify.that(culprit == audit, "the audit is in the way");
            System.out.println("The culprit is " + culprit.getName());
        } finally {
            exchangeRate.set("1.07");
        }
    }

    /** The mistake: this waits for a remote service, and is called under the lock. */
    private static void fetchRate(Once<String> reply) {
        try {
            reply.await();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
