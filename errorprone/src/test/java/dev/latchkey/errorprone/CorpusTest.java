package dev.latchkey.errorprone;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.ErrorProneJavaCompiler;
import com.google.errorprone.bugpatterns.BugChecker;
import com.google.errorprone.scanner.ScannerSupplier;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs all the checks on cases that a model wrote and labelled without seeing them. Each case is a nested class. */
class CorpusTest {
    private static final Pattern CASE = Pattern.compile("^    (?:\\w+ )*class (\\w+)");

    @TempDir
    Path classes;

    /** Maps each case of the file to the checks that report it. */
    private Map<String, Set<String>> findings(String name, boolean strict) throws IOException {
        Path file = Path.of("src/test/resources/corpus", name + ".java");
        JavaCompiler compiler = new ErrorProneJavaCompiler(
                ScannerSupplier.fromBugCheckerClasses(ServiceLoader.load(BugChecker.class).stream()
                        .<Class<? extends BugChecker>>map(ServiceLoader.Provider::type)
                        .toList()));
        DiagnosticCollector<JavaFileObject> reports = new DiagnosticCollector<>();
        try (StandardJavaFileManager files = compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8)) {
            List<String> options = List.of(
                    "-proc:none",
                    "-Xmaxwarns",
                    "1000",
                    "-d",
                    classes.toString(),
                    "-XepAllErrorsAsWarnings",
                    "-XepOpt:Latchkey:Strict=" + strict);
            assertThat(compiler.getTask(null, files, reports, options, null, files.getJavaFileObjects(file))
                            .call())
                    .as("%s", reports.getDiagnostics())
                    .isTrue();
        }
        Map<String, Set<String>> findings = new LinkedHashMap<>();
        List<Set<String>> byLine = new ArrayList<>();
        Set<String> current = new TreeSet<>();
        for (String line : Files.readAllLines(file)) {
            Matcher start = CASE.matcher(line);
            current = start.find() ? findings.computeIfAbsent(start.group(1), key -> new TreeSet<>()) : current;
            byLine.add(current);
        }
        for (Diagnostic<?> report : reports.getDiagnostics()) {
            if (report.getCode().contains("error.prone")) {
                byLine.get((int) report.getLineNumber() - 1)
                        .add(report.getMessage(Locale.ROOT).replaceFirst("(?s)\\[(\\w+).*", "$1"));
            }
        }
        return findings;
    }

    private static List<String> cases(Map<String, Set<String>> findings, boolean reported) {
        return findings.keySet().stream()
                .filter(name -> findings.get(name).isEmpty() != reported)
                .toList();
    }

    private Map<String, Set<String>> findingsInBothSets(String file) throws IOException {
        Map<String, Set<String>> all = new LinkedHashMap<>();
        for (String set : List.of("first", "second")) {
            findings(set + "/" + file, true).forEach((name, checks) -> all.put(set + "/" + name, checks));
        }
        return all;
    }

    @Test
    void catchesExactlyWhatTheDocsSay() throws IOException {
        Map<String, Set<String>> mistakes = findingsInBothSets("Mistakes");
        Map<String, Set<String>> correct = findingsInBothSets("Correct");
        assertThat(cases(correct, true)).as("false alarms").isEmpty();
        String claim = "they catch %d of %d mistakes and raise no false alarm in %d correct uses"
                .formatted(cases(mistakes, true).size(), mistakes.size(), correct.size());
        String page = Files.readString(Path.of("../docs/finding-bugs.md")).replaceAll("\\s+", " ");
        assertThat(page.contains(claim))
                .as("the docs should say \"%s\"; missed: %s", claim, cases(mistakes, false))
                .isTrue();
        assertThat(mistakes.values().stream().flatMap(Set::stream).distinct()).hasSize(8);
    }

    @Test
    void onlyTheReleasedChecksReportWithoutTheOption() throws IOException {
        assertThat(findings("first/Mistakes", false).values().stream().flatMap(Set::stream))
                .containsOnly("GuardedValueEscapes", "LockLambdaAssignsParameter");
    }
}
