package dev.latchkey.errorprone;

import static com.google.errorprone.matchers.Matchers.anyOf;
import static com.google.errorprone.matchers.Matchers.instanceMethod;

import com.google.errorprone.VisitorState;
import com.google.errorprone.matchers.Matcher;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.TreeScanner;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Type;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Recognizes the library's calls. It goes by name, so that the plugin does not need the library on its own path. */
final class Api {
    private static final String READ_GUARD = "dev.latchkey.ReadGuard";
    private static final Set<String> OWNERS = Set.of(
            "Mutex",
            "RwLock",
            "PoisonMutex",
            "McsMutex",
            "OptionLock",
            "TryLock",
            "LockCell",
            "KeyedMutex",
            "AsyncMutex");

    /** The lambda forms that lend the value. {@code update} is not one: it may be given another, and keep the old. */
    private static final Matcher<ExpressionTree> LENDS = anyOf(
            instanceMethod()
                    .onExactClassAny(
                            "dev.latchkey.Mutex",
                            "dev.latchkey.RwLock",
                            "dev.latchkey.McsMutex",
                            "dev.latchkey.KeyedMutex",
                            "dev.latchkey.AsyncMutex",
                            "dev.latchkey.PoisonMutex")
                    .namedAnyOf(
                            "with",
                            "run",
                            "withAsync",
                            "tryWith",
                            "tryRun",
                            "withRead",
                            "withWrite",
                            "runRead",
                            "runWrite",
                            "attempt"),
            instanceMethod().onExactClass("dev.latchkey.OptionLock").named("tryCopy"));

    static final Matcher<ExpressionTree> GUARD_GET =
            instanceMethod().onDescendantOf(READ_GUARD).named("get");

    static final Matcher<ExpressionTree> GUARD_REPLACES =
            instanceMethod().onDescendantOf(READ_GUARD).namedAnyOf("set", "take", "replace");

    private Api() {}

    static boolean isStrict(VisitorState state) {
        return state.errorProneOptions()
                .getFlags()
                .getBoolean("Latchkey:Strict")
                .orElse(false);
    }

    /** Whether the method belongs to one of the library's types that own a value. */
    static boolean isOfOwner(Symbol method) {
        return OWNERS.stream().anyMatch(owner -> isOf(method, owner));
    }

    static boolean isAnyGuard(@Nullable Type type, VisitorState state) {
        return isA(type, READ_GUARD, state) || isA(type, "dev.latchkey.MultiGuard", state);
    }

    /** The type of the value that a lock or a guard stands for. */
    static @Nullable Type valueType(@Nullable Tree lock) {
        Type type = ASTHelpers.getType(lock);
        return type == null || type.getTypeArguments().isEmpty()
                ? null
                : type.getTypeArguments().last();
    }

    static boolean isOf(Symbol method, String owner) {
        return method.owner.getQualifiedName().contentEquals("dev.latchkey." + owner);
    }

    /** The value that a factory, or {@code replace}, is given. A KeyedMutex is given none. */
    static @Nullable ExpressionTree valueGivenTo(MethodInvocationTree call) {
        Symbol method = ASTHelpers.getSymbol(call);
        return call.getArguments().isEmpty() || isOf(method, "KeyedMutex")
                ? null
                : call.getArguments()
                        .get(
                                Source.isCalled(method, "ofNamed|replace")
                                        ? call.getArguments().size() - 1
                                        : 0);
    }

    /** Whether the tree that is being checked opens a section which lasts until a stage completes. */
    static boolean opensAsyncSection(VisitorState state) {
        return state.getPath().getLeaf() instanceof MethodInvocationTree call
                && isOf(ASTHelpers.getSymbol(call), "AsyncMutex")
                && Source.isCalled(ASTHelpers.getSymbol(call), "withAsync");
    }

    /** The lambda that {@code call} runs on a guarded value, if it is written in place. */
    static Optional<LambdaExpressionTree> lentTo(MethodInvocationTree call, VisitorState state) {
        if (!LENDS.matches(call, state)) {
            return Optional.empty();
        }
        return call.getArguments().stream()
                .map(ASTHelpers::stripParentheses)
                .filter(LambdaExpressionTree.class::isInstance)
                .map(LambdaExpressionTree.class::cast)
                .filter(lambda -> lambda.getParameters().size() == 1)
                .findFirst();
    }

    static boolean isGuard(Symbol variable, VisitorState state) {
        return isA(variable.type, READ_GUARD, state);
    }

    static boolean isA(@Nullable Type type, String supertype, VisitorState state) {
        return ASTHelpers.isSubtype(type, state.getTypeFromString(supertype), state);
    }

    /** Whether {@code root}, or any tree inside it, passes {@code test}. */
    static boolean contains(Tree root, Predicate<Tree> test) {
        boolean[] found = {false};
        new TreeScanner<@Nullable Void, @Nullable Void>() {
            @Override
            public @Nullable Void scan(@Nullable Tree tree, @Nullable Void unused) {
                found[0] = found[0] || (tree != null && test.test(tree));
                return found[0] ? null : super.scan(tree, null);
            }
        }.scan(root, null);
        return found[0];
    }
}
