package dev.latchkey.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WordIndexTest {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteArrayOutputStream err = new ByteArrayOutputStream();

    @TempDir
    Path folder;

    private int run(Path path) {
        return WordIndex.run(
                new String[] {path.toString()},
                new PrintStream(out, true, StandardCharsets.UTF_8),
                new PrintStream(err, true, StandardCharsets.UTF_8));
    }

    @Test
    void countsTextFilesAndSaysWhatItSkips() throws Exception {
        Files.writeString(folder.resolve("a.txt"), "\uFEFFThe café, the end.\r\n");
        Files.writeString(
                Files.createDirectory(folder.resolve("sub")).resolve("b.txt"), "CAFÉ", StandardCharsets.UTF_16);
        Files.writeString(folder.resolve("legacy.txt"), "café", StandardCharsets.ISO_8859_1);
        Files.write(folder.resolve("binary"), new byte[] {'a', 0, 'b'});
        Files.writeString(Files.createDirectory(folder.resolve(".git")).resolve("config"), "hidden");

        assertThat(run(folder)).isZero();
        assertThat(out.toString(StandardCharsets.UTF_8))
                .contains("5 words (3 distinct) in 2 files", "matches", "Mutex", "ReentrantLock", "synchronized");
        assertThat(err.toString(StandardCharsets.UTF_8)).hasLineCount(1).contains("legacy.txt", "not UTF-8");
    }

    @Test
    void missingFolderIsOneLine() throws Exception {
        assertThat(run(folder.resolve("absent"))).isEqualTo(1);
        assertThat(err.toString(StandardCharsets.UTF_8)).hasLineCount(1).contains("absent: no such folder");
    }

    @Test
    void emptyFolderIsOneLine() throws Exception {
        assertThat(run(folder)).isEqualTo(1);
        assertThat(err.toString(StandardCharsets.UTF_8)).hasLineCount(1).contains("no words");
    }
}
