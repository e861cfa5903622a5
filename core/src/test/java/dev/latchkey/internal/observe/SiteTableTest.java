package dev.latchkey.internal.observe;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.internal.observe.SiteTable.Place;
import dev.latchkey.internal.observe.SiteTable.Row;
import java.util.List;
import org.junit.jupiter.api.Test;

class SiteTableTest {
    private final SiteTable table = new SiteTable();

    private void charge(int line, long nanos) {
        table.charge(new Place(null, "Mutex", List.of(new StackTraceElement("A", "b", "A.java", line))), nanos, 1);
    }

    @Test
    void sitesPastTenThousandFallIntoOneAndNothingIsLost() {
        for (int line = 0; line < 12_000; line++) {
            charge(line, 1);
        }
        charge(7, 5);
        List<Row> rows = table.rows();
        assertThat(rows).hasSize(10_001);
        assertThat(rows.get(0)).isEqualTo(new Row(new Place(null, "(other sites)", List.of()), 2_000, 2_000));
        assertThat(rows.get(1).place().stack().get(0).getLineNumber()).isEqualTo(7);
        assertThat(rows.stream().mapToLong(Row::nanos).sum()).isEqualTo(12_005);
    }
}
