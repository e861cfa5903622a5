package dev.latchkey.stress;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.stress.soak.Soak;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class SoakTest {
    @Test
    void everyFamilySurvivesRandomInterruptsTimeoutsAndThrows() throws Exception {
        List<String> command = RealJvm.command(Soak.class.getName());
        command.add(System.getProperty("soak.seconds", "3"));
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        try {
            String output = process.inputReader().lines().collect(Collectors.joining("\n"));
            assertThat(process.waitFor()).as(output).isZero();
            assertThat(output).contains("Survived");
            System.out.println(output);
        } finally {
            process.destroyForcibly();
        }
    }
}
