package dev.latchkey.jackson3;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.latchkey.Mutex;
import dev.latchkey.RwLock;
import dev.latchkey.diagnostics.Waits;
import dev.latchkey.thread.Scope;
import dev.latchkey.thread.Task;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.ObjectMapper;
import tools.jackson.databind.json.JsonMapper;

class LatchkeyModuleTest {
    @JsonTypeInfo(use = JsonTypeInfo.Id.NAME)
    @JsonSubTypes(@JsonSubTypes.Type(value = Circle.class, name = "circle"))
    interface Shape {}

    record Circle(int radius) implements Shape {}

    record Drawing(
            Mutex<Shape> shape,
            RwLock<Map<String, List<Shape>>> layers,
            Mutex<RwLock<Long>> nested,
            Mutex<String> none) {}

    record Sparse(
            @JsonInclude(JsonInclude.Include.NON_EMPTY) Mutex<String> none) {}

    private final ObjectMapper mapper = JsonMapper.builder().findAndAddModules().build();

    @Test
    void nestedGenericNullAndPolymorphicValuesComeBack() throws Exception {
        Map<String, List<Shape>> layers = Map.of("top", List.of(new Circle(2)));
        String json = mapper.writeValueAsString(
                new Drawing(Mutex.of(new Circle(1)), RwLock.of(layers), Mutex.of(RwLock.of(3L)), Mutex.of(null)));
        assertThat(json.replace('"', '\''))
                .isEqualTo(
                        "{'shape':{'@type':'circle','radius':1},'layers':{'top':[{'@type':'circle','radius':2}]},'nested':3,'none':null}");
        Drawing read = mapper.readValue(json, Drawing.class);
        assertThat(read.shape().unguarded()).isEqualTo(new Circle(1));
        assertThat(read.layers().unguarded()).isEqualTo(layers);
        assertThat(read.nested().unguarded().unguarded()).isEqualTo(3L);
        assertThat(read.none().replace("usable")).isNull();
        assertThat(mapper.writeValueAsString(new Sparse(Mutex.of(null)))).isEqualTo("{}");
    }

    @Test
    void valueThatIsBeingChangedIsWrittenWhole() {
        Mutex<int[]> mutex = Mutex.of(new int[2]);
        RwLock<int[]> shared = RwLock.of(new int[2]);
        Scope.run(scope -> {
            Task<String> json = mutex.with(one -> shared.withWrite(other -> {
                one[0] = 1;
                other[0] = 2;
                Task<String> first = scope.fork(() -> mapper.writeValueAsString(mutex));
                Task<String> second = scope.fork(() -> mapper.writeValueAsString(shared));
                while (Waits.current().size() < 2 && !first.isDone() && !second.isDone()) {
                    Thread.onSpinWait();
                }
                one[1] = 1;
                other[1] = 2;
                return scope.fork(() -> first.join() + second.join());
            }));
            assertThat(json.join()).isEqualTo("[1,1][2,2]");
        });
    }

    @Test
    void withoutTheModuleJacksonRefuses() {
        assertThatThrownBy(() -> JsonMapper.builder().build().writeValueAsString(Mutex.of(1)))
                .hasMessageContaining("LatchkeyModule");
    }
}
