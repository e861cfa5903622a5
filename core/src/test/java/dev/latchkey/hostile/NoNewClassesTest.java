package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.Mutex;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.testing.ConcurrentTest;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A JVM that cannot define a class at run time, as a native image cannot. */
@Tag("once")
class NoNewClassesTest extends ConcurrentTest {
    @Test
    void virtualThreadsKeepTheirOwnIds() throws Exception {
        virtualThreads();
        assertThat(Fork.instrumented(Program.class, List.of())).isEqualTo("refused: true");
    }

    static final class Program {
        @SuppressWarnings("deprecation") // JDK 17 has no threadId().
        public static void main(String[] args) throws Exception {
            AtomicBoolean refused = new AtomicBoolean();
            Faults.watchEntries(site -> {
                if (site.equals("SubclassIds.asClass")) {
                    refused.set(true);
                    throw new InternalError(new Error("Defining hidden classes is not supported"));
                }
            });
            Mutex<Integer> count = Mutex.of(0);
            inParallel(virtualThreads(), 100, worker -> {
                assertThat(ThreadIds.current()).isEqualTo(Thread.currentThread().getId());
                count.update(n -> n + 1);
            });
            assertThat(count.unguarded()).isEqualTo(100);
            System.out.println("refused: " + refused);
        }
    }
}
