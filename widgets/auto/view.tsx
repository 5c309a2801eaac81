import { type ComponentType, type ReactNode, useMemo } from "react";
import { Empty, listOf, rowsOf, ShowMore, usePaging, type ViewProps } from "../_shared/index.js";
import { AlbumView } from "../album/view.js";
import { CarouselView } from "../carousel/view.js";
import { ChartView } from "../chart/view.js";
import { DetailView } from "../detail/view.js";
import { ListView } from "../list/view.js";
import { MapView } from "../map/view.js";
import { MarkdownView } from "../markdown/view.js";
import { TableView } from "../table/view.js";
import { VideoView } from "../video/view.js";
import { pickView, type ViewName } from "./pick.js";

const VIEWS: Record<ViewName, ComponentType<ViewProps>> = {
  album: AlbumView,
  carousel: CarouselView,
  chart: ChartView,
  detail: DetailView,
  list: ListView,
  map: MapView,
  markdown: MarkdownView,
  table: TableView,
  video: VideoView,
};

export function AutoView({ data, options }: ViewProps): ReactNode {
  const { given, hasMore, startsLate } = usePaging();
  // Further pages and removed rows do not change the view.
  const name = useMemo(() => pickView({ data: given, options }), [given, options]);
  const count = rowsOf(data, options).length;
  if (listOf(data, options) && count === 0) return <Empty />;
  const View = VIEWS[name];
  const pagesItself = name === "table" || name === "list";
  return (
    <>
      <View data={data} options={options} />
      {!pagesItself && (hasMore || startsLate) && <ShowMore shown={count} loaded={count} step={1} />}
    </>
  );
}
