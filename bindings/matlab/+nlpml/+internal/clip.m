function values = clip(values, least, most)
%CLIP Limits values to a range.
values = min(max(values, least), most);
end
