package dev.latchkey.benchmarks.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A JDK to measure on. */
record Jdk(String java, int version) {
    static Jdk at(Path home) throws IOException {
        Path release = home.resolve("release");
        Matcher version = Pattern.compile("JAVA_VERSION=\"(\\d+)")
                .matcher(Files.isRegularFile(release) ? Files.readString(release) : "");
        if (!version.find()) {
            throw new IOException(home + " is not the home of a JDK");
        }
        return new Jdk(home.resolve("bin").resolve("java").toString(), Integer.parseInt(version.group(1)));
    }
}
