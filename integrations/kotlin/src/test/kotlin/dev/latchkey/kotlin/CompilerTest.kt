package dev.latchkey.kotlin

import org.assertj.core.api.Assertions.assertThat
import org.jetbrains.kotlin.cli.jvm.K2JVMCompiler
import org.junit.jupiter.api.Test
import org.junit.jupiter.api.io.TempDir
import java.io.ByteArrayOutputStream
import java.io.File
import java.io.PrintStream

class CompilerTest {
    @TempDir
    lateinit var folder: File

    private val inlined =
        listOf(
            "mutex.withLock",
            "mutex.updateAndGet",
            "shared.read",
            "shared.write",
            "keyed.withLock(1)",
            "raw.read",
            "raw.write",
            "carts.withLock(1)",
        )
    private val all = inlined + listOf("mutex.withLockWhen({ true })", "poison.withLock", "scoped")

    /** Compiles each form around a block, and returns the errors. */
    private fun compile(
        forms: List<String>,
        block: String,
    ): List<String> {
        val source = folder.resolve("Use.kt")
        source.writeText(
            """
            import dev.latchkey.*
            import dev.latchkey.kotlin.*
            import dev.latchkey.locks.*
            suspend fun pause() = 1
            suspend fun use(mutex: Mutex<Int>, shared: RwLock<Int>, keyed: KeyedLock<Int>, raw: ParkingReadWriteLock, poison: PoisonMutex<Int>, carts: KeyedMutex<Int, Int>) {
            ${forms.joinToString("\n") { "$it { $block }" }}
            }
            """,
        )
        val output = ByteArrayOutputStream()
        val classPath = System.getProperty("java.class.path")
        K2JVMCompiler().exec(PrintStream(output), "-no-stdlib", "-jvm-target", "17", "-cp", classPath, "-d", "$folder", "$source")
        return output.toString().lines().filter { "error:" in it }
    }

    @Test
    fun suspendingCallUnderALockDoesNotCompile() {
        assertThat(compile(all, "pause()")).hasSameSizeAs(all).allMatch { "uspension functions" in it }
    }

    @Test
    fun norDoesANonLocalReturn() {
        assertThat(compile(listOf("raw.read"), "return")).singleElement().asString().contains("'return' is prohibited")
    }

    @Test
    fun blocksBecomeNoObjects() {
        assertThat(compile(inlined, "1")).isEmpty()
        assertThat(folder.list()!!.filter { it.endsWith(".class") }).containsExactly("UseKt.class")
        assertThat(folder.resolve("UseKt.class").readText(Charsets.ISO_8859_1)).doesNotContain("LambdaMetafactory")
    }
}
