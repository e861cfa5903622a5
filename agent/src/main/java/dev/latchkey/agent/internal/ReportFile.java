package dev.latchkey.agent.internal;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.SplittableRandom;

/** A file that is only ever replaced whole. */
record ReportFile(Path path) {
    /** Leaves what is there, and throws {@link IllegalArgumentException} if that could not be replaced. */
    static ReportFile at(Path given) {
        String refusal = "cannot write the report to \"" + given.toAbsolutePath() + "\": ";
        try {
            boolean exists = Files.exists(given);
            if (exists && !Files.isRegularFile(given)) { // A rename would replace a device.
                throw new IllegalArgumentException(refusal + "it is not a regular file");
            }
            ReportFile file = new ReportFile(given.toAbsolutePath());
            if (!Files.isDirectory(file.path.resolveSibling("."))) {
                throw new IllegalArgumentException(refusal + "its folder does not exist");
            }
            Path draft = draftBeside(file.target());
            write(draft, new byte[0]);
            Files.delete(draft);
            return file;
        } catch (IOException e) {
            throw new IllegalArgumentException(refusal + e, e);
        }
    }

    void replace(byte[] content) throws IOException {
        Path target = target();
        Path draft = draftBeside(target);
        try {
            write(draft, content);
            Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    /** A channel would start the JDK's networking, which reads its properties once, before the program has set them. */
    private static void write(Path draft, byte[] content) throws IOException {
        try (OutputStream out = new FileOutputStream(draft.toFile())) {
            out.write(content);
        }
    }

    /** A link stays, and what it leads to is replaced. */
    private Path target() throws IOException {
        return Files.exists(path) ? path.toRealPath() : path;
    }

    /** Several JVMs may have been given one file. */
    private static Path draftBeside(Path target) {
        return target.resolveSibling(".latchkey-" + Long.toHexString(new SplittableRandom().nextLong()) + ".tmp");
    }
}
