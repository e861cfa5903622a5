package dev.latchkey.stress;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.stress.soak.Soak;
import dev.latchkey.testing.Jvm;
import java.io.File;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SoakTest {
    /** Without the test classes, which hold the model checker's Scheduler. */
    static final String REAL_CLASS_PATH = Stream.of(Jvm.CLASS_PATH.split(File.pathSeparator))
            .filter(entry -> !entry.endsWith("test-classes"))
            .collect(Collectors.joining(File.pathSeparator));

    @Test
    void everyFamilySurvivesRandomInterruptsTimeoutsAndThrows() throws Exception {
        String seconds = System.getProperty("soak.seconds", "3");
        Jvm soak = Jvm.java(Path.of("."), "-cp", REAL_CLASS_PATH, Soak.class.getName(), seconds);
        assertThat(soak.succeeded().output()).contains("Survived");
        System.out.println(soak.output());
    }
}
