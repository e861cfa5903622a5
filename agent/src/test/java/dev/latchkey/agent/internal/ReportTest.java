package dev.latchkey.agent.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.latchkey.agent.internal.log.Findings;
import dev.latchkey.diagnostics.Waits;
import dev.latchkey.locks.ReentrantParkingLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
    @TempDir
    Path folder;

    @Test
    void fileIsReplacedWholeAgainAndAgainUntilTheEnd() throws Exception {
        Path file = Files.writeString(folder.resolve("report.txt"), "old\nLeft alone: 0\n");
        Findings findings = new Findings();
        Report report = new Report(ReportFile.at(file), findings);
        assertThat(file).content().startsWith("old");
        Thread writer = new Thread(() -> report.repeat(Duration.ofMillis(1)));
        writer.start();
        for (int i = 1; i <= 100; i++) {
            findings.swapped("place " + i);
            writer.interrupt();
            String text;
            do {
                text = Files.readString(file);
                assertThat(text).endsWith("Left alone: 0\n");
            } while (!text.contains("Swapped: " + i + "\n"));
        }
        assertThat(report.finish()).startsWith("the report is in " + file);
        writer.join();
        assertThat(folder.toFile().list()).containsExactly("report.txt");
    }

    @Test
    void flameGraphOfAStuckProgramSaysSo() throws Exception {
        Path file = folder.resolve("report.html");
        Report report = new Report(ReportFile.at(file), new Findings());
        ReentrantParkingLock lock = new ReentrantParkingLock();
        lock.lock();
        Thread waiter = new Thread(lock::lock);
        waiter.start();
        while (Waits.current().isEmpty()) {
            Thread.sleep(1);
        }
        assertThat(report.finish()).contains("1 thread was still waiting", "latchkey.slowWait");
        lock.unlock();
        waiter.join();
        assertThat(file).content().contains("still waiting, and not shown: 1</h1>");
    }

    @Test
    void linkStaysALink() throws Exception {
        Path target = Files.writeString(folder.resolve("target"), "old");
        Path link = Files.createSymbolicLink(folder.resolve("link"), target);
        ReportFile.at(link).replace(new byte[] {'n'});
        assertThat(link).isSymbolicLink();
        assertThat(target).hasContent("n");
    }

    @Test
    void onlyARegularFileIsReplaced() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ReportFile.at(folder))
                .withMessageContainingAll(folder.toString(), "not a regular file");
    }

    @Test
    void listsAreBounded() {
        Findings findings = new Findings();
        for (int i = 0; i < 5_000; i++) {
            findings.swapped("place " + i);
        }
        assertThat(findings.summary()).endsWith("1000 or more places");
        assertThat(findings.toString()).hasLineCount(1_003);
    }
}
