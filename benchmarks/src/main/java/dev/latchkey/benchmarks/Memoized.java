package dev.latchkey.benchmarks;

import com.google.common.base.Suppliers;
import dev.latchkey.Lazy;
import java.util.function.Supplier;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Getting a lazily computed value that is already there. */
@State(Scope.Benchmark)
public class Memoized {
    @Param("Lazy")
    public String subject;

    private Supplier<String> value;

    @Setup
    public void setUp() {
        value = subject.equals("Lazy") ? Lazy.of(() -> subject) : Suppliers.memoize(() -> subject);
    }

    @Benchmark
    public String get() {
        return value.get();
    }
}
