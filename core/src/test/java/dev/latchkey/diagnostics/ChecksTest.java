package dev.latchkey.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.locks.ParkingLock;
import dev.latchkey.testing.Jvm;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("once")
class ChecksTest {
    static final class Main {
        public static void main(String[] args) {
            System.out.println(new ParkingLock().isLocked() ? "locked" : Checks.enabled());
        }
    }

    @ParameterizedTest
    @CsvSource({"-da, false", "-ea, true", "-ea -Dlatchkey.checks=false, false", "-Dlatchkey.checks=TRUE, true"})
    void followsThePropertyAndThenAssertions(String flags, String enabled) throws Exception {
        assertThat(Jvm.run(Main.class, List.of(flags.split(" "))).succeeded().output())
                .isEqualTo(enabled);
    }

    @ParameterizedTest
    @ValueSource(strings = {"yes", ""})
    void otherValuesFailAtTheFirstLock(String value) throws Exception {
        Jvm jvm = Jvm.run(Main.class, List.of("-Dlatchkey.checks=" + value));
        assertThat(jvm.exitCode()).isNotZero();
        assertThat(jvm.output()).contains("latchkey.checks is \"" + value + "\"", "true, false", "AbstractLock");
    }
}
