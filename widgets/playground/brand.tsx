import { type CSSProperties, type ReactNode, useEffect } from "react";
import type { ButtonColors } from "../../server/base/color.js";

export interface Brand {
  readonly title: string;
  readonly icon?: string;
  readonly button?: ButtonColors;
}

/** The app's icon and title, in the header and on the browser's tab. */
export function AppName({ brand }: { readonly brand?: Brand }): ReactNode {
  const { title = "gptserve", icon } = brand ?? {};
  useEffect(() => {
    document.title = `${title} playground`;
  }, [title]);
  return (
    <>
      {icon && <link rel="icon" href={icon} />}
      {icon && <img src={icon} alt="" />}
      <bdi title={title}>{title}</bdi>
    </>
  );
}

export function buttonStyle(brand: Brand | undefined): (CSSProperties & Record<`--${string}`, string>) | undefined {
  const button = brand?.button;
  return button && { "--button-fill": button.fill, "--button-text": button.text, "--button-edge": button.edge };
}
