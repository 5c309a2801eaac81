import type { ComponentProps, ReactNode } from "react";
import { Icon, type IconName } from "./icon.js";
import "./controls.css";

export interface ButtonProps extends ComponentProps<"button"> {
  readonly variant?: "primary" | "secondary" | "ghost" | "danger";
  /** Shows a spinner and ignores presses. Unlike `disabled`, it keeps the focus, as `aria-disabled` does. */
  readonly busy?: boolean;
  /** With an icon and no children, give an `aria-label`. */
  readonly icon?: IconName;
}

export function Button(props: ButtonProps): ReactNode {
  const { variant = "secondary", busy, icon, className = "", onClick, children, ...rest } = props;
  const isOff = busy || rest["aria-disabled"] === true || rest["aria-disabled"] === "true";
  return (
    <button
      type="button"
      {...rest}
      className={`ui-button ${className}`}
      data-variant={variant}
      data-icon-only={icon && !children ? "" : undefined}
      aria-disabled={isOff || undefined}
      onClick={isOff ? (event) => event.preventDefault() : onClick}
    >
      {busy ? <span className="ui-spinner" /> : icon && <Icon name={icon} />}
      {children}
    </button>
  );
}
