package dev.latchkey.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles the Java in the README, the docs and the Javadoc, so that it cannot rot. */
class DocsTest {
    private static final Path ROOT = Path.of("..");
    private static final Pattern FENCED = Pattern.compile("```java\n(.*?)```", Pattern.DOTALL);
    private static final Pattern JAVADOC = Pattern.compile("<pre>\\{@code\n(.*?)}</pre>", Pattern.DOTALL);
    private static final String IMPORTS = Stream.of(
                    "dev.latchkey",
                    "dev.latchkey.atomic",
                    "dev.latchkey.diagnostics",
                    "dev.latchkey.function",
                    "dev.latchkey.locks",
                    "dev.latchkey.outcome",
                    "dev.latchkey.relax",
                    "dev.latchkey.thread",
                    "java.io",
                    "java.nio.file",
                    "java.time",
                    "java.util",
                    "java.util.concurrent",
                    "java.util.concurrent.atomic",
                    "java.util.concurrent.locks")
            .map(name -> "import " + name + ".*;")
            .collect(Collectors.joining());

    private static List<Path> files(String folder, String suffix) throws IOException {
        try (Stream<Path> all = Files.walk(ROOT.resolve(folder))) {
            return all.filter(file -> file.toString().endsWith(suffix)).toList();
        }
    }

    private static List<Path> pages() throws IOException {
        return Stream.concat(Stream.of(ROOT.resolve("README.md")), files("docs", ".md").stream())
                .toList();
    }

    @Test
    void everySnippetCompiles(@TempDir Path folder) throws Exception {
        List<String> arguments = new ArrayList<>(
                List.of("-proc:none", "-encoding", "UTF-8", "-cp", System.getProperty("java.class.path")));
        int options = arguments.size();
        for (Path file : Stream.concat(pages().stream(), files("core/src/main", ".java").stream())
                .toList()) {
            Pattern pattern = file.toString().endsWith(".md") ? FENCED : JAVADOC;
            for (var snippet : pattern.matcher(Files.readString(file)).results().toList()) {
                String name = file.getFileName().toString().replaceAll("\\W", "_") + arguments.size();
                String source = IMPORTS + "class " + name + " { void snippet() throws Exception {\n"
                        + snippet.group(1).replaceAll("(?m)^ *\\* ?", "") + "\n}}";
                arguments.add(Files.writeString(folder.resolve(name + ".java"), source)
                        .toString());
            }
        }
        assertThat(arguments).hasSizeGreaterThan(options + 50);
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler().run(null, errors, errors, arguments.toArray(String[]::new));
        assertThat(status).as(errors.toString(StandardCharsets.UTF_8)).isZero();
    }

    @Test
    void everyPublicTypeHasAnExample() throws Exception {
        for (Path file : files("core/src/main", ".java")) {
            String source = Files.readString(file);
            if (source.contains("\npublic ") && !file.getParent().getParent().endsWith("internal")) {

                assertThat(source.substring(0, source.indexOf("\npublic ")))
                        .as("%s", file)
                        .containsPattern(JAVADOC);
            }
        }
    }

    @Test
    void everyRelativeLinkLeadsToAFile() throws Exception {
        for (Path page : pages()) {
            Pattern.compile("]\\(([^)#:]+)(#[^)]*)?\\)")
                    .matcher(Files.readString(page))
                    .results()
                    .forEach(link -> assertThat(page.resolveSibling(link.group(1)))
                            .as("a link in %s", page)
                            .exists());
        }
    }
}
