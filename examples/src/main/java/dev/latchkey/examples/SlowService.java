package dev.latchkey.examples;

import dev.latchkey.Mutex;
import dev.latchkey.diagnostics.Contention;
import dev.latchkey.thread.Scope;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;

/** Every request of a shop is slow, though most do next to nothing. A contention profile finds the one to blame. */
public final class SlowService {
    private static final int WORKERS = 8;
    private static final int REQUESTS_EACH = 250;

    private final Mutex<Map<Integer, Integer>> stock = Mutex.of(new HashMap<>());

    private SlowService() {
        stock.named("stock");
    }

    /** With an argument it also writes the profile to that file, as collapsed stacks. */
    public static void main(String[] args) throws IOException, InterruptedException {
        SlowService shop = new SlowService();
        try (Contention.Profile profile = Contention.start()) {
            Scope.run(scope -> {
                for (int i = 0; i < WORKERS; i++) {
                    Random requests = new Random(i);
                    scope.spawn(() -> shop.serve(requests));
                }
            });
            System.out.println(profile);
            StackTraceElement guilty = profile.sites().get(0).stack().get(0);
            Verify.that(guilty.getMethodName().equals("checkOut"), "the check-out causes most of the waiting");
            if (args.length > 0) {
                try (Writer out = Files.newBufferedWriter(Path.of(args[0]))) {
                    profile.writeCollapsed(out);
                }
            }
        }
    }

    private void serve(Random requests) throws InterruptedException {
        for (int i = 0; i < REQUESTS_EACH; i++) {
            int item = requests.nextInt(100);
            int kind = requests.nextInt(100);
            if (kind < 10) {
                checkOut(item);
            } else if (kind < 17) {
                restock(item);
            } else {
                browse(item);
            }
            Thread.sleep(1); // Sends the reply.
        }
    }

    private int browse(int item) {
        return stock.with(counts -> counts.getOrDefault(item, 0));
    }

    private void restock(int item) throws InterruptedException {
        stock.run(counts -> {
            counts.merge(item, 10, Integer::sum);
            Thread.sleep(1); // Writes the journal.
        });
    }

    private void checkOut(int item) throws InterruptedException {
        stock.run(counts -> {
            counts.merge(item, -1, Integer::sum);
            Thread.sleep(4); // The mistake: it charges the card under the lock.
        });
    }
}
