package dev.latchkey.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compiles the Java in the README, the docs and the Javadoc, so that it cannot rot. */
class DocsTest {
    private static final Path ROOT = Path.of("..");
    private static final Pattern FENCED = Pattern.compile(
            "```java" + (Runtime.version().feature() >= 25 ? "(?: jdk25)?" : "") + "\n(.*?)```", Pattern.DOTALL);
    private static final String CLASS_PATH = System.getProperty("java.class.path");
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

    /** Returns the new class's file. */
    private static Path write(Path folder, String name, String snippet) throws IOException {
        return Files.writeString(
                folder.resolve(name + ".java"),
                IMPORTS + "class " + name + " { public static void main(String[] args) throws Exception {\n"
                        + snippet.replaceAll("(?m)^ *\\* ?", "") + "\n}}");
    }

    private static void compile(List<Path> sources) {
        Stream<String> options = Stream.of("-proc:none", "-encoding", "UTF-8", "-cp", CLASS_PATH);
        String[] arguments =
                Stream.concat(options, sources.stream().map(Path::toString)).toArray(String[]::new);
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler().run(null, errors, errors, arguments);
        assertThat(status).as(errors.toString(StandardCharsets.UTF_8)).isZero();
    }

    private static List<String> matches(Pattern pattern, String text) {
        return pattern.matcher(text).results().map(match -> match.group(1)).toList();
    }

    @Test
    void everySnippetCompiles(@TempDir Path folder) throws Exception {
        List<Path> sources = new ArrayList<>();
        for (Path file : Stream.concat(pages().stream(), files("core/src/main", ".java").stream())
                .toList()) {
            for (String snippet : matches(file.toString().endsWith(".md") ? FENCED : JAVADOC, Files.readString(file))) {
                String name = file.getFileName().toString().replaceAll("\\W", "_") + sources.size();
                sources.add(write(folder, name, snippet));
            }
        }
        assertThat(sources).hasSizeGreaterThan(50);
        compile(sources);
    }

    @ParameterizedTest
    @ValueSource(strings = {"scopes.md", "from-rust.md"})
    void recipesPrintWhatTheySay(String page, @TempDir Path folder) throws Exception {
        List<String> recipes = matches(FENCED, Files.readString(ROOT.resolve("docs/" + page)));
        assertThat(recipes).hasSizeGreaterThan(1);
        PrintStream out = System.out;
        for (String recipe : recipes) {
            compile(List.of(write(folder, "Recipe", recipe)));
            ByteArrayOutputStream printed = new ByteArrayOutputStream();
            URL[] path = {folder.toUri().toURL()};
            try (URLClassLoader loader = new URLClassLoader(path, DocsTest.class.getClassLoader())) {
                Method main = loader.loadClass("Recipe").getMethod("main", String[].class);
                main.setAccessible(true);
                System.setOut(new PrintStream(printed, true, StandardCharsets.UTF_8));
                main.invoke(null, (Object) new String[0]);
            } finally {
                System.setOut(out);
            }
            assertThat(printed.toString(StandardCharsets.UTF_8).lines())
                    .isNotEmpty()
                    .containsExactlyElementsOf(matches(Pattern.compile("// prints (.*)"), recipe));
        }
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

    private static List<String> anchorsOf(Path page) throws IOException {
        return matches(Pattern.compile("(?m)^#+ (.*)"), Files.readString(page)).stream()
                .map(title -> title.toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\w -]", "")
                        .replace(' ', '-'))
                .toList();
    }

    @Test
    void everyRelativeLinkLeadsToAFileAndItsHeading() throws Exception {
        for (Path page : pages()) {
            for (MatchResult link : Pattern.compile("]\\(([^)#:]*)(?:#([^)]*))?\\)")
                    .matcher(Files.readString(page))
                    .results()
                    .toList()) {
                Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
                assertThat(target).as("a link in %s", page).exists();
                if (link.group(2) != null) {
                    assertThat(anchorsOf(target)).as("a link in %s", page).contains(link.group(2));
                }
            }
        }
    }

    @Test
    void lineNumbersInSamplesLieInTheMethodsThatTheyName() throws Exception {
        Pattern frames = Pattern.compile("(dev\\.latchkey\\.[\\w.]+)\\.(\\w+)\\(\\w+\\.java:(\\d+)\\)");
        List<MatchResult> found = new ArrayList<>();
        for (Path page : pages()) {
            frames.matcher(Files.readString(page)).results().forEach(found::add);
        }
        assertThat(found).isNotEmpty();
        for (MatchResult frame : found) {
            String file = "src/main/java/" + frame.group(1).replace('.', '/') + ".java";
            Path source = Stream.of("core", "examples", "libraries")
                    .map(module -> ROOT.resolve(module).resolve(file))
                    .filter(Files::exists)
                    .findAny()
                    .orElseThrow();
            String above = String.join("\n", Files.readAllLines(source).subList(0, Integer.parseInt(frame.group(3))));
            assertThat(above.substring(above.lastIndexOf("\n    }") + 1))
                    .as(frame.group())
                    .containsPattern("(?m)^    \\S.* " + frame.group(2) + "\\(");
        }
    }
}
