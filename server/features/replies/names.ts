export const RESULT_TOOL = "gptserve_result";
export const MORE_KEY = "gptserve_more";
export const REPLY_KEY = "gptserve_reply";
/** A body that is no JSON object or list, for hosts that give their model only the structured content. */
export const TEXT_KEY = "gptserve_text";
export const FILE_URI = "gptserve://reply/";
