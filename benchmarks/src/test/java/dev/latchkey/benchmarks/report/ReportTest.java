package dev.latchkey.benchmarks.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
    private final Source source = new Source.Throughput("Any.load", 1, "");
    private final Row row = new Row("tight", source, "Ours", List.of("Slow", "Fast"), Target.times(2));
    private final Plan.Table table =
            new Plan.Table("any", "Any", List.of(new Plan.Goal("Ours", 1.2, 1.6)), List.of(row));

    private Samples samples(Path file) throws IOException {
        Samples samples = new Samples();
        Map.of("Ours", List.of(30.0, 27.0, 36.0), "Slow", List.of(5.0, 5.0, 5.0), "Fast", List.of(20.0, 9.0, 30.0))
                .forEach((subject, figures) -> figures.forEach(
                        figure -> samples.add(new Samples.Key(17, source.toString(), subject), figure)));
        samples.save(file);
        return Samples.load(file);
    }

    @Test
    void rowShowsTheMedianTheBestPeerAndAMiss(@TempDir Path folder) throws Exception {
        Samples samples = samples(folder.resolve("samples.tsv"));
        assertThat(Report.markdown(List.of(table), samples))
                .contains("| tight | `Ours` | 2× | 1.5× ±60% (30 to 20 of `Fast`) **miss** |")
                .contains("| **mean** | `Ours` | 1.2× | **1.5×** |")
                .contains("| **worst** | `Ours` | 1.6× | **1.5×** (tight) **miss** |");
        assertThat(Chart.of(table, new Medians(List.of(samples))).orElseThrow())
                .contains(">1.5×</text>", "Ours: tight");
    }

    @Test
    void publishedFigureIsTheMedianOfTheRunsWithNoTarget() {
        List<Samples> runs = Stream.of(8.0, 30.0, 12.0)
                .map(ours -> {
                    Samples run = new Samples();
                    Samples.Key own = new Samples.Key(17, source.toString(), "Ours");
                    Samples.Key peer = new Samples.Key(17, source.toString(), "Fast");
                    Map.of(own, ours, peer, 10.0, own.cpu(), 3.0, peer.cpu(), 6.0)
                            .forEach(run::add);
                    return run;
                })
                .toList();
        assertThat(new Medians(runs).markdown(List.of(table)))
                .contains("| 1.2× (0.8 to 3); CPU 0.5× |")
                .contains("| **mean** | `Ours` |  | 1.2× (0.8 to 3) |")
                .contains("| **worst** | `Ours` |  | 1.2× (tight) |")
                .doesNotContain("miss");
    }

    @Test
    void everyBenchmarkInThePlanExists() {
        assertThat(new Plan(2, 8)
                        .tables().stream().flatMap(each -> each.rows().stream()).map(Row::source))
                .filteredOn(Source.Throughput.class::isInstance)
                .isNotEmpty()
                .allSatisfy(each -> {
                    String[] name = ((Source.Throughput) each).benchmark().split("\\.", 2);
                    assertThat(Class.forName("dev.latchkey.benchmarks." + name[0])
                                    .getMethods())
                            .anyMatch(method -> method.getName().equals(name[1]));
                });
    }

    @Test
    void everyPairedRowRuns() throws Exception {
        Jdk jdk = Jdk.at(Path.of(System.getProperty("java.home")));
        List<Row> rows = new Plan(2, 3)
                .tables().stream()
                        .filter(Plan.Table::isPaired)
                        .flatMap(each -> each.rows().stream())
                        .filter(each -> each.source() instanceof Source.Paired paired
                                && paired.threads() < 100
                                && !paired.setting().equals("busy")
                                && !paired.load().contains("virtual"))
                        .toList();
        Samples samples = new Samples();
        PairedRun.measure(jdk, new Plan.Table("all", "All", List.of(), rows), 1, 1, samples);
        assertThat(rows)
                .isNotEmpty()
                .allSatisfy(each -> assertThat(samples.summary(jdk.version(), each.source(), each.subject()))
                        .isPresent());
    }
}
