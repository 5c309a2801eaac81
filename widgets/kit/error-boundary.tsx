import { Component, type ReactNode } from "react";
import { failure } from "./host/result.js";

interface Props {
  readonly children?: ReactNode;
  /** What to show in place of the children, given the error's message. */
  readonly fallback?: (message: string) => ReactNode;
  /** The children get another try when this value changes. */
  readonly resetKey?: unknown;
}

interface State {
  readonly message?: string;
}

/** Shows a message, not a blank frame, when its children throw. Every widget is inside one. */
export class ErrorBoundary extends Component<Props, State> {
  override state: State = {};

  static getDerivedStateFromError(error: unknown): State {
    return { message: failure(error).error };
  }

  override componentDidUpdate(previous: Props, before: State): void {
    if (before.message !== undefined && previous.resetKey !== this.props.resetKey) {
      this.setState({ message: undefined });
    }
  }

  override render(): ReactNode {
    const { message } = this.state;
    if (message === undefined) return this.props.children;
    if (this.props.fallback) return this.props.fallback(message);
    return (
      <p role="alert" style={{ margin: 16 }}>
        This widget could not be shown: {message}
      </p>
    );
  }
}
