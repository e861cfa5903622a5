import com.fasterxml.jackson.databind.ObjectMapper
import dev.latchkey.Mutex
import dev.latchkey.kotlin.updateAndGet
import dev.latchkey.micrometer.LockMetrics
import io.micrometer.core.instrument.simple.SimpleMeterRegistry
import tools.jackson.databind.json.JsonMapper

fun main() {
    val count = Mutex.of(1)
    val registry = SimpleMeterRegistry()
    LockMetrics().use { metrics ->
        metrics.bindTo(registry)
        val kotlin = count.updateAndGet { it + 1 }
        val jackson2 = ObjectMapper().findAndRegisterModules().writeValueAsString(count)
        val mapper = JsonMapper.builder().findAndAddModules()
        val jackson3 = mapper.build().writeValueAsString(count)
        val waiting = registry.get("latchkey.waiting").gauge().value()
        println("$kotlin $jackson2 $jackson3 $waiting")
    }
}
