package dev.latchkey.agent.internal.rewrite;

import static org.objectweb.asm.Opcodes.ASM9;
import static org.objectweb.asm.Opcodes.H_INVOKESTATIC;
import static org.objectweb.asm.Opcodes.H_INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.H_NEWINVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.NEW;

import dev.latchkey.agent.internal.log.Findings;
import dev.latchkey.agent.internal.swap.Queries;
import dev.latchkey.agent.internal.swap.References;
import dev.latchkey.agent.internal.swap.SwappedLock;
import dev.latchkey.agent.internal.swap.SwappedReadLock;
import dev.latchkey.agent.internal.swap.SwappedReadWriteLock;
import dev.latchkey.agent.internal.swap.SwappedWriteLock;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/**
 * Rewrites one class. It adds no member and changes no descriptor, so its serialVersionUID and its callers are
 * unaffected.
 */
final class Rewriter extends ClassVisitor {
    /*
     * There are three changes, to calls and to method references alike.
     *
     * - In an included class, a JDK lock that is made becomes a subclass that forwards to ours.
     * - In every class, since a lock may be passed anywhere, the JDK's final queries go to Queries.
     * - In every class, a subclass of ReadLock or WriteLock gets our view as its superclass. The JDK's would work on
     *   the unused state that a swapped lock inherits, and exclude nobody.
     */

    private static final String JDK = "java/util/concurrent/locks/";

    private static final Map<String, String> LOCKS = Map.of(
            JDK + "ReentrantLock", Type.getInternalName(SwappedLock.class),
            JDK + "ReentrantReadWriteLock", Type.getInternalName(SwappedReadWriteLock.class));

    private static final Map<String, String> VIEWS = Map.of(
            JDK + "ReentrantReadWriteLock$ReadLock", Type.getInternalName(SwappedReadLock.class),
            JDK + "ReentrantReadWriteLock$WriteLock", Type.getInternalName(SwappedWriteLock.class));

    private static final Set<String> CONSTRUCTORS = Set.of("()V", "(Z)V");

    /** The one other final method, isFair, is right as it is. */
    private static final Set<String> FINAL_QUERIES =
            Set.of("getQueueLength()I", "hasQueuedThreads()Z", "hasQueuedThread(Ljava/lang/Thread;)Z");

    private static final Handle LINK = new Handle(
            H_INVOKESTATIC,
            Type.getInternalName(References.class),
            "link",
            "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;"
                    + "Ljava/lang/invoke/MethodHandle;Ljava/lang/String;[Ljava/lang/Object;)Ljava/lang/invoke/CallSite;",
            false);

    boolean changed;
    final List<String> places = new ArrayList<>();

    private final boolean included;
    private final Findings findings;
    private String className = "";
    private String superclass = "";

    Rewriter(ClassVisitor next, boolean included, Findings findings) {
        super(ASM9, next);
        this.included = included;
        this.findings = findings;
    }

    @Override
    public void visit(
            int version,
            int access,
            String name,
            @Nullable String signature,
            @Nullable String superName,
            String @Nullable [] interfaces) {
        className = name.replace('/', '.');
        superclass = superName == null ? "" : superName;
        if (included && LOCKS.containsKey(superclass)) {
            findings.leftAlone(className, "it extends " + superclass.substring(JDK.length()));
        }
        String view = VIEWS.get(superclass);
        changed |= view != null;
        super.visit(version, access, name, signature, view != null ? view : superName, interfaces);
    }

    boolean isView() {
        return VIEWS.containsKey(superclass);
    }

    @Override
    public MethodVisitor visitMethod(
            int access, String name, String descriptor, @Nullable String signature, String @Nullable [] exceptions) {
        return new Code(super.visitMethod(access, name, descriptor, signature, exceptions), name);
    }

    /** What stands in for a virtual call, or null if it is no final query. */
    private static @Nullable Handle query(String owner, String name, String descriptor) {
        if (!LOCKS.containsKey(owner) || !FINAL_QUERIES.contains(name + descriptor)) {
            return null;
        }
        String withReceiver = "(L" + owner + ";" + descriptor.substring(1);
        return new Handle(H_INVOKESTATIC, Type.getInternalName(Queries.class), name, withReceiver, false);
    }

    private final class Code extends MethodVisitor {
        private final String method;
        private int line = -1;
        private int lineOfNew = -1;
        private int extraStack;

        Code(MethodVisitor next, String method) {
            super(ASM9, next);
            this.method = method;
        }

        @Override
        public void visitLineNumber(int number, Label start) {
            line = number;
            super.visitLineNumber(number, start);
        }

        /**
         * Where a constructor calls its superclass's, only the flow of data could tell that call from one on a new
         * object. Anywhere else the two instructions that make an object come in pairs.
         */
        private boolean mayBeSuperCall(String type) {
            return method.equals("<init>") && type.equals(superclass);
        }

        private @Nullable String replacementOf(String type) {
            return included && !mayBeSuperCall(type) ? LOCKS.get(type) : null;
        }

        @Override
        public void visitTypeInsn(int opcode, String type) {
            String replacement = opcode == NEW ? replacementOf(type) : null;
            if (replacement != null) {
                lineOfNew = line;
            } else if (opcode == NEW && included && LOCKS.containsKey(type)) {
                findings.leftAlone(place(line), "it is made in a constructor of a lock's subclass");
            }
            super.visitTypeInsn(opcode, replacement != null ? replacement : type);
        }

        @Override
        public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean onInterface) {
            boolean constructs = name.equals("<init>");
            String lock = constructs ? replacementOf(owner) : null;
            String view = constructs && mayBeSuperCall(owner) ? VIEWS.get(owner) : null;
            Handle query = opcode == INVOKEVIRTUAL ? query(owner, name, descriptor) : null;
            if (lock != null) {
                super.visitLdcInsn(swap(lineOfNew, descriptor));
                extraStack = 1;
                super.visitMethodInsn(opcode, lock, name, descriptor.replace(")", "Ljava/lang/String;)"), false);
            } else if (query != null) {
                changed = true;
                super.visitMethodInsn(INVOKESTATIC, query.getOwner(), name, query.getDesc(), false);
            } else {
                super.visitMethodInsn(opcode, view != null ? view : owner, name, descriptor, onInterface);
            }
        }

        @Override
        public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
            List<Object> change = bootstrap.getOwner().equals("java/lang/invoke/LambdaMetafactory")
                            && arguments[1] instanceof Handle target
                    ? changeOf(target)
                    : List.of();
            List<Object> all = new ArrayList<>(change);
            Collections.addAll(all, arguments);
            changed |= !change.isEmpty();
            super.visitInvokeDynamicInsn(name, descriptor, change.isEmpty() ? bootstrap : LINK, all.toArray());
        }

        /** The replacement and the place that {@link References#link} takes, or nothing. */
        private List<Object> changeOf(Handle target) {
            String owner = target.getOwner();
            if (target.getTag() == H_NEWINVOKESPECIAL && included && LOCKS.containsKey(owner)) {
                String factory = "new" + owner.substring(JDK.length());
                String descriptor =
                        target.getDesc().replace("(", "(Ljava/lang/String;").replace(")V", ")L" + owner + ";");
                return List.of(
                        new Handle(H_INVOKESTATIC, LINK.getOwner(), factory, descriptor, false),
                        swap(line, target.getDesc()));
            }
            Handle query = target.getTag() == H_INVOKEVIRTUAL ? query(owner, target.getName(), target.getDesc()) : null;
            return query == null ? List.of() : List.of(query, "");
        }

        /** Returns the name of the locks that are made here. */
        private String swap(int at, String constructor) {
            if (!CONSTRUCTORS.contains(constructor)) {
                throw new IllegalArgumentException("it calls an unknown constructor of a lock, " + constructor);
            }
            changed = true;
            places.add(place(at));
            return place(at);
        }

        /** An obfuscator's names may have control characters, which a lock's may not. */
        private String place(int at) {
            return (className + "." + method + (at < 0 ? "" : ":" + at)).replaceAll("\\p{Cc}", "_");
        }

        @Override
        public void visitMaxs(int maxStack, int maxLocals) {
            super.visitMaxs(maxStack + extraStack, maxLocals);
        }
    }
}
