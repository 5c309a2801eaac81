// A frozen copy of the declarations, which types.test.ts holds the built ones against.
import { Component, Dispatch, ReactNode, SetStateAction } from 'react';
import { ZodObject } from 'zod';

interface Props { readonly children?: ReactNode; readonly fallback?: (message: string) => ReactNode; readonly resetKey?: unknown; }
interface State { readonly message?: string; }
export declare class ErrorBoundary extends Component<Props, State> { state: State; static getDerivedStateFromError(error: unknown): State; componentDidUpdate(previous: Props, before: State): void; render(): ReactNode; }
type Fields = Record<string, unknown>;
export type ToolResult<Output = Fields, Metadata = Fields> = { readonly status: "success"; readonly output: Output | undefined; readonly text: string; readonly metadata: Metadata | undefined; readonly error?: undefined; } | { readonly status: "error"; readonly error: string; readonly output?: undefined; readonly text?: undefined; readonly metadata?: undefined; };
export declare function useFollowUp(): (text: string) => Promise<boolean>;
export declare function useOpenLink(): (url: string) => Promise<boolean>;
export declare function useClose(): () => Promise<boolean>;
export interface Modal<Params> { readonly isOpen: boolean; readonly params: Params | undefined; open(params?: Params): Promise<void>; close(): Promise<void>; }
export declare function useModal<Params extends object = Fields>(): Modal<Params>;
export type RunStatus = "queued" | "running" | "succeeded" | "failed" | "cancelled";
export interface RunCall { readonly id: string; readonly parentId?: string; readonly tool: string; readonly state: "running" | "done" | "failed"; readonly startedAt: number; readonly endedAt?: number; readonly tokens?: number; }
export interface RunFile { readonly path: string; readonly uri: string; readonly url: string; readonly mimeType: string; readonly size: number; }
export interface Run { readonly id: string; readonly status: RunStatus; readonly message: string; readonly calls: readonly RunCall[]; readonly files: readonly RunFile[]; cancel(): Promise<boolean>; }
export interface Tools { }
export type ToolName = [ keyof Tools ] extends [ never ] ? string : keyof Tools;
type Part<Name, Key extends string> = Tools extends Record<Name & string, Record<Key, infer Type>> ? Type : Fields;
export type InputOf<Name> = [ Name ] extends [ keyof Tools ] ? Part<Name, "input"> : Fields;
export type OutputOf<Name> = Name extends keyof Tools ? Part<Name, "output"> : Name extends string ? Fields : Name;
interface NoResult<Status> { readonly status: Status; readonly output?: undefined; readonly text?: undefined; readonly metadata?: undefined; readonly error?: undefined; }
export type ToolState<Output = Fields, Input = Fields, Metadata = Fields> = { readonly input: Input | undefined; readonly run?: Run; } & (NoResult<"pending"> | ToolResult<Output, Metadata>);
export declare function useToolResult<Output extends ToolName | object = Fields, Input = InputOf<Output>, Metadata = Fields>(): ToolState<OutputOf<Output>, Input, Metadata>;
export declare function useWidgetOptions<Options = Fields>(): Partial<Options>;
type CallState<Output> = (NoResult<"idle" | "pending"> | ToolResult<Output>) & { readonly run?: Run; };
type Arguments<Input> = Record<never, never> extends Input ? [ input?: Input ] : [ input: Input ];
export type ToolCaller<Output = Fields, Input = Fields> = CallState<Output> & { readonly call: (...input: Arguments<Input>) => Promise<ToolResult<Output>>; };
export declare function useToolCaller(): (name: string, input?: object, onRun?: (run: Run) => void) => Promise<ToolResult>;
export declare function useCallTool<Name extends keyof Tools>(name: Name): ToolCaller<OutputOf<Name>, InputOf<Name>>;
export declare function useCallTool<Output = Fields, Input = Fields>(name: ToolName): ToolCaller<Output, Input>;
export type Theme = "light" | "dark";
export type DisplayMode = "inline" | "pip" | "fullscreen";
export interface SafeArea { readonly top: number; readonly right: number; readonly bottom: number; readonly left: number; }
export type Feature = "savedState" | "modelContext" | "displayMode" | "followUp" | "links" | "modal" | "close" | "upload" | "fileLibrary";
export interface HostFile { readonly fileId: string; readonly fileName?: string; readonly mimeType?: string; }
export interface Files { upload(file: File): Promise<HostFile | undefined>; select(): Promise<HostFile[]>; downloadUrl(fileId: string): Promise<string | undefined>; }
export declare function useFiles(): Files;
export declare function useFileUrl(): (reference: string) => string | undefined;
export declare function useOwnProgress(isOwn?: boolean): void;
export declare function useTheme(): Theme;
export declare function useLocale(): string;
export declare function useSafeArea(): SafeArea;
export declare function useMaxHeight(): number | undefined;
export declare function useWidgetSession(): string | undefined;
export declare function useSupports(): (feature: Feature) => boolean;
export declare function useDisplayMode(): [ DisplayMode, (mode: DisplayMode) => Promise<DisplayMode> ];
export declare function useWidgetState<State>(initial: State | (() => State)): [ State, Dispatch<SetStateAction<State>> ];
export declare function useModelContext(value: unknown): void;
export interface WidgetMetadata { readonly description?: string; readonly props?: ZodObject; readonly csp?: { readonly connectDomains?: readonly string[]; readonly resourceDomains?: readonly string[]; readonly frameDomains?: readonly string[]; readonly redirectDomains?: readonly string[]; }; readonly prefersBorder?: boolean; readonly domain?: string; readonly invoking?: string; readonly invoked?: string; readonly exposeAsTool?: boolean; }
interface Props$1 { readonly children?: ReactNode; readonly name?: string; }
export declare function WidgetProvider({ children, name }: Props$1): ReactNode;
export declare function publicUrl(path: string): string;

export {};
