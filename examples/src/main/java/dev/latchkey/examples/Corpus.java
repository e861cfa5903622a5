package dev.latchkey.examples;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The words, in lower case, of the text files under a folder. Hidden folders and {@code target} are left out. */
record Corpus(int files, List<String> words) {
    private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{M}]+");
    private static final long LARGEST_FILE_BYTES = 64 << 20;

    /** Reads UTF-8, and UTF-16 with a byte-order mark. Other text is skipped with a line on {@code warnings}. */
    static Corpus read(Path folder, PrintStream warnings) throws IOException {
        if (!Files.isDirectory(folder)) {
            throw new IOException(folder + (Files.exists(folder) ? " is not a folder" : ": no such folder"));
        }
        int files = 0;
        List<String> words = new ArrayList<>();
        Map<String, String> canonical = new HashMap<>();
        for (Path file : list(folder.toRealPath(), warnings)) {
            try {
                String text = decode(file);
                if (text != null) {
                    files++;
                    WORD.matcher(text.toLowerCase(Locale.ROOT))
                            .results()
                            .forEach(match -> words.add(canonical.computeIfAbsent(match.group(), word -> word)));
                }
            } catch (CharacterCodingException e) {
                warnings.println("Skipped " + file + ": not UTF-8, or UTF-16 with a byte-order mark");
            } catch (IOException e) {
                warnings.println("Skipped " + file + ": " + e);
            }
        }
        if (words.isEmpty()) {
            throw new IOException("no words in any text file under " + folder);
        }
        return new Corpus(files, words);
    }

    /** Returns null for a binary file. */
    private static @Nullable String decode(Path file) throws IOException {
        if (Files.size(file) > LARGEST_FILE_BYTES) {
            throw new IOException("larger than 64 MB");
        }
        byte[] bytes = Files.readAllBytes(file);
        int mark = bytes.length < 2
                ? 0
                : Short.toUnsignedInt(ByteBuffer.wrap(bytes).getShort());
        boolean utf16 = mark == 0xFEFF || mark == 0xFFFE;
        if (!utf16 && IntStream.range(0, bytes.length).anyMatch(i -> bytes[i] == 0)) {
            return null;
        }
        Charset charset = utf16 ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8;
        return charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    }

    private static List<Path> list(Path root, PrintStream warnings) throws IOException {
        List<Path> files = new ArrayList<>();
        Files.walkFileTree(root, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
                String name = String.valueOf(folder.getFileName());
                boolean skipped = !folder.equals(root) && (name.startsWith(".") || name.equals("target"));
                return skipped ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                if (Files.isRegularFile(file)) {
                    files.add(file);
                }
                return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException e) {
                warnings.println("Skipped " + file + ": " + e);
                return FileVisitResult.CONTINUE;
            }
        });
        return files;
    }
}
