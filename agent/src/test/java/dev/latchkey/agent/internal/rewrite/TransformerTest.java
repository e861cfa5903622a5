package dev.latchkey.agent.internal.rewrite;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ARETURN;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.DUP_X1;
import static org.objectweb.asm.Opcodes.ICONST_1;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.NEW;
import static org.objectweb.asm.Opcodes.NOP;
import static org.objectweb.asm.Opcodes.SWAP;
import static org.objectweb.asm.Opcodes.V17;
import static org.objectweb.asm.Opcodes.V1_2;

import dev.latchkey.agent.internal.log.Findings;
import dev.latchkey.agent.internal.swap.SwappedLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;

/** Class files that javac does not write. */
class TransformerTest {
    private static final String LOCK = "java/util/concurrent/locks/ReentrantLock";

    private final Findings findings = new Findings();
    private final Transformer transformer = new Transformer(name -> true, findings);
    private final Loader loader = new Loader();

    private static byte[] classWith(int version, String name, Consumer<MethodVisitor> body) {
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        writer.visit(version, ACC_PUBLIC, name, null, "java/lang/Object", null);
        MethodVisitor code = writer.visitMethod(ACC_PUBLIC | ACC_STATIC, "make", "()L" + LOCK + ";", null, null);
        body.accept(code);
        code.visitInsn(ARETURN);
        code.visitMaxs(0, 0);
        return writer.toByteArray();
    }

    private static void newLock(MethodVisitor code) {
        code.visitTypeInsn(NEW, LOCK);
        code.visitInsn(DUP);
        code.visitMethodInsn(INVOKESPECIAL, LOCK, "<init>", "()V", false);
    }

    private byte[] transform(String name, byte[] bytes) {
        return transformer.transform(loader.getUnnamedModule(), loader, name, null, null, bytes);
    }

    private ReentrantLock make(byte[] bytes) throws Exception {
        return (ReentrantLock)
                loader.define(transform(null, bytes)).getMethod("make").invoke(null);
    }

    @Test
    void oldClassWithoutLinesIsSwapped() throws Exception {
        assertThat(make(classWith(V1_2, "a/Old", TransformerTest::newLock))).isInstanceOf(SwappedLock.class);
        assertThat(findings.toString()).contains("  a.Old.make\n");
    }

    @Test
    void argumentMayComeBeforeTheObject() throws Exception {
        ReentrantLock lock = make(classWith(V17, "a/Shuffled", code -> {
            code.visitInsn(ICONST_1);
            code.visitTypeInsn(NEW, LOCK);
            code.visitInsn(DUP_X1);
            code.visitInsn(SWAP);
            code.visitMethodInsn(INVOKESPECIAL, LOCK, "<init>", "(Z)V", false);
        }));
        assertThat(lock).isInstanceOf(SwappedLock.class).matches(ReentrantLock::isFair);
    }

    @Test
    void obfuscatedNameStillGivesALock() throws Exception {
        assertThat(make(classWith(V17, "a/\n\0", TransformerTest::newLock))).isInstanceOf(SwappedLock.class);
        assertThat(findings.toString()).contains("a.__.make");
    }

    @Test
    void classThatCannotBeReadOrWouldGrowTooBigIsLeftAlone() {
        assertThat(transform("a/Future", classWith(200, "a/Future", TransformerTest::newLock)))
                .isNull();
        assertThat(transform("a/Garbage", LOCK.getBytes(UTF_8))).isNull();
        assertThat(transform("a/Full", classWith(V17, "a/Full", code -> {
                    for (int i = 0; i < 65_535 - 8; i++) {
                        code.visitInsn(NOP);
                    }
                    newLock(code);
                })))
                .isNull();
        assertThat(findings.toString())
                .contains(
                        "Swapped: 0",
                        "a.Future: it cannot",
                        "version 200",
                        "a.Garbage: it cannot",
                        "a.Full: it cannot");
    }

    @Test
    void viewThatCannotSeeTheAgentIsListedWithItsDanger() {
        ClassWriter writer = new ClassWriter(0);
        writer.visit(
                V17, ACC_PUBLIC, "a/View", null, "java/util/concurrent/locks/ReentrantReadWriteLock$WriteLock", null);
        ClassLoader blind = ClassLoader.getPlatformClassLoader();
        assertThat(transformer.transform(blind.getUnnamedModule(), blind, "a/View", null, null, writer.toByteArray()))
                .isNull();
        assertThat(findings.toString()).contains("a.View: its class loader", "would exclude nobody");
    }

    @Test
    void errorNeverLeavesTheTransformer() {
        Transformer failing = new Transformer(
                name -> {
                    throw new StackOverflowError();
                },
                findings);
        byte[] bytes = classWith(V17, "a/Deep", TransformerTest::newLock);
        assertThat(failing.transform(loader.getUnnamedModule(), loader, "a/Deep", null, null, bytes))
                .isNull();
    }

    private static final class Loader extends ClassLoader {
        Class<?> define(byte[] bytes) {
            return defineClass(null, bytes, 0, bytes.length);
        }
    }
}
