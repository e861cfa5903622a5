package dev.latchkey.errorprone;

import com.google.errorprone.VisitorState;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TryTree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreePath;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.MethodSymbol;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One critical section on one lock.
 *
 * @param lock the expression that names the lock, if it can be told
 * @param method what took it
 * @param code a try statement, a lambda or a method reference
 * @param handle the guard, or the lambda's parameter
 */
record Hold(
        @Nullable ExpressionTree lock,
        MethodSymbol method,
        TreePath code,
        @Nullable Symbol handle) {
    /** The sections that the tree at {@code path} opens. */
    static List<Hold> at(TreePath path, VisitorState state) {
        List<Hold> holds = new ArrayList<>();
        if (path.getLeaf() instanceof TryTree statement) {
            for (Tree resource : statement.getResources()) {
                if (resource instanceof VariableTree guard
                        && guard.getInitializer() instanceof MethodInvocationTree call
                        && Api.isAnyGuard(ASTHelpers.getType(guard), state)) {
                    MethodSymbol method = ASTHelpers.getSymbol(call);
                    if (!method.owner.getSimpleName().contentEquals("KeyedLock")) {
                        locksOf(call)
                                .forEach(lock -> holds.add(new Hold(lock, method, path, ASTHelpers.getSymbol(guard))));
                    }
                }
            }
        } else if (path.getLeaf() instanceof MethodInvocationTree call && lends(ASTHelpers.getSymbol(call))) {
            for (ExpressionTree argument : call.getArguments()) {
                if (Api.isA(ASTHelpers.getType(argument), "dev.latchkey.function.ThrowingFunction", state)
                        || Api.isA(ASTHelpers.getType(argument), "dev.latchkey.function.ThrowingConsumer", state)) {
                    Symbol value = argument instanceof LambdaExpressionTree lambda
                            ? ASTHelpers.getSymbol(lambda.getParameters().get(0))
                            : null;
                    holds.add(new Hold(
                            ASTHelpers.getReceiver(call),
                            ASTHelpers.getSymbol(call),
                            new TreePath(path, argument),
                            value));
                }
            }
        }
        return holds;
    }

    private static boolean lends(Symbol method) {
        return Api.isOfOwner(method) && Source.isCalled(method, "(with|run|try(With|Run|Copy)|attempt|update).*");
    }

    /** What a call locks: its receiver, or the arguments of lockAll. */
    static List<@Nullable ExpressionTree> locksOf(MethodInvocationTree call) {
        List<@Nullable ExpressionTree> locks = new ArrayList<>();
        if (Source.isCalled(ASTHelpers.getSymbol(call), "lockAll|tryLockAll")) {
            call.getArguments().stream()
                    .filter(argument -> Api.valueType(argument) != null)
                    .forEach(locks::add);
        } else {
            locks.add(ASTHelpers.getReceiver(call));
        }
        return locks;
    }

    Tree tree() {
        return code.getLeaf();
    }

    boolean isRead() {
        return Source.isCalled(method, ".*[rR]ead.*");
    }

    /** Whether it puts in a new value, and so may take the old one away. */
    boolean replaces(VisitorState state) {
        return Source.isCalled(method, "update")
                || Source.all(MethodInvocationTree.class, tree())
                        .anyMatch(call -> Source.isCalled(ASTHelpers.getSymbol(call), "set|take|replace")
                                && Api.isAnyGuard(ASTHelpers.getReceiverType(call), state));
    }

    /** Whether {@code expression} is the value itself. */
    boolean isValue(Tree expression) {
        if (handle == null || !(tree() instanceof TryTree)) {
            return handle != null && handle.equals(Source.variable(expression));
        }
        return expression instanceof MethodInvocationTree call
                && Source.isCalled(ASTHelpers.getSymbol(call), "get")
                && handle.equals(Source.variable(ASTHelpers.getReceiver(call)))
                && (call.getArguments().isEmpty()
                        || !String.valueOf(ASTHelpers.getType(lock)).startsWith("dev.latchkey.")
                        || Objects.equals(
                                Source.variable(lock),
                                Source.variable(call.getArguments().get(0))));
    }
}
