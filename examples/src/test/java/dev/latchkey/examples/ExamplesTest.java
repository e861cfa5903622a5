package dev.latchkey.examples;

import static org.assertj.core.api.Assertions.assertThatNoException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs every example that takes no input. Each throws if its result is wrong. */
class ExamplesTest {
    static List<String> examples() throws IOException {
        List<String> names = new ArrayList<>();
        try (Stream<Path> files = Files.list(Path.of("src/main/java/dev/latchkey/examples"))) {
            for (Path file : files.toList()) {
                if (Files.readString(file).contains("void main(") && !file.endsWith("WordIndex.java")) {
                    names.add(file.getFileName().toString().replace(".java", ""));
                }
            }
        }
        return names;
    }

    @ParameterizedTest
    @MethodSource("examples")
    void runsAndChecksItsResult(String name) {
        assertThatNoException()
                .isThrownBy(() -> Class.forName("dev.latchkey.examples." + name)
                        .getMethod("main", String[].class)
                        .invoke(null, (Object) new String[0]));
    }
}
